/* Faults of channels. Where one cause fails several, one alarm speaks for them all. */
#include <string.h>

#include "findings.h"
#include "round.h"

struct alarm *report_fault(struct alarm_list *list, enum alarm_about about, const char *subject,
                           enum condition condition, uint32_t channels, const char *text)
{
	return round_report(list, &(struct finding){ .kind = ALARM_FAULT,
	                                             .about = about,
	                                             .subject = subject,
	                                             .condition = condition,
	                                             .severity = ALARM_CRITICAL,
	                                             .channels = channels,
	                                             .delay_us = FAULT_DELAY_US,
	                                             .text = text });
}

static const struct channel *channel_at(const struct plant *plant, int index)
{
	return &plant->channels[index].channel;
}

static bool fail_alike(const struct channel *a, const struct channel *b, int index_of_b)
{
	if (channel_is_silent(a) && channel_is_silent(b))
		return a->device_channels >> index_of_b & 1;
	return (a->state.probe_channels >> index_of_b & 1) && a->state.status == b->state.status &&
	       strcmp(a->state.detail, b->state.detail) == 0;
}

static int first_to_fail_alike(const struct plant *plant, int index)
{
	int first = 0;

	while (first < index &&
	       !fail_alike(channel_at(plant, first), channel_at(plant, index), index))
		first++;
	return first;
}

/* The channel whose alarm speaks for this faulty one: perhaps itself. */
static int cause_of(const struct plant *plant, int index)
{
	const struct channel *channel = channel_at(plant, index);
	int lender = channel->state.settings.temperature_channel;

	if (channel->verdict.lacks_temperature && lender != NONE &&
	    status_is_fault(plant_channel(plant, lender)->status) &&
	    !channel_at(plant, lender)->verdict.lacks_temperature)
		index = lender;

	uint32_t sources = channel_at(plant, index)->verdict.sources;
	return sources ? cause_of(plant, __builtin_ctz(sources))
	               : first_to_fail_alike(plant, index);
}

static void report_channel(struct alarm_list *list, const struct channel_state *channel,
                           uint32_t channels)
{
	int others = __builtin_popcount(channels) - 1;
	char text[SENTENCE_SIZE], also[NAME_SIZE] = "";

	if (others > 0)
		print_text(also, sizeof(also), " and %d more", others);
	print_text(text, sizeof(text), "%s%s: %s%s%s", channel->settings.name, also,
	           status_in_words(channel->status), *channel->detail ? ": " : "", channel->detail);
	report_fault(list, ABOUT_CHANNEL, channel->settings.name, CONDITION_PRESENT, channels,
	             text);
}

void find_channel_faults(struct alarm_list *list, const struct plant *plant, struct bus_cover cover)
{
	uint32_t spoken_for[MAX_ENTRIES] = { 0 };

	for (int i = 0; i < plant->channel_count; i++)
		if (status_is_fault(plant_channel(plant, i)->status) &&
		    !channel_at(plant, i)->verdict.sources)
			spoken_for[cause_of(plant, i)] |= index_bit(i);
	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *channel = plant_channel(plant, i);
		const char *name = channel->settings.name;
		bool faulted = status_is_fault(channel->status);
		/* Until the sensor has warmed up, nobody knows whether it has been mended. */
		bool starting = channel_at(plant, i)->verdict.status == STATUS_STARTING;

		if (channel_at(plant, i)->verdict.sources)
			continue;
		if (faulted && (!spoken_for[i] || cover.dead >> i & 1))
			report_fault(list, ABOUT_CHANNEL, name, CONDITION_SUPPRESSED, index_bit(i),
			             "");
		else if (faulted && !(cover.in_doubt >> i & 1))
			report_channel(list, channel, spoken_for[i]);
		else if (faulted || starting)
			report_fault(list, ABOUT_CHANNEL, name, CONDITION_UNDECIDED, index_bit(i),
			             "");
	}
}
