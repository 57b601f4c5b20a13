/* Faults of channels and buses. Where one cause fails several channels, one alarm speaks for them
 * all. */
#include <string.h>

#include "findings.h"
#include "round.h"

#define FAULT_DELAY_US (10 * US_PER_S)

void report_fault(struct alarm_list *list, enum alarm_about about, const char *subject,
                  enum condition condition, uint32_t channels, const char *text)
{
	round_report(list, &(struct finding){ .kind = ALARM_FAULT,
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

/* A board that answers for a sensor that is away is not silent. */
static bool is_silent(const struct channel *channel)
{
	return channel->state.status == STATUS_NOT_RESPONDING && !channel->present;
}

static bool on_one_device(const struct channel *a, const struct channel *b)
{
	return (a->bus_channels & b->bus_channels) &&
	       a->state.settings.address == b->state.settings.address;
}

/*
 * The channels of a dead bus fail one by one. So it is in doubt once each has missed a poll, and
 * dead once all are silent, or one is and nothing has been heard for as long as a fault may last.
 */
static enum condition bus_condition(const struct plant *plant, const struct channel *first,
                                    int64_t now_us, const char **cause)
{
	bool several = false, all_silent = true, long_unheard = true;

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel *channel = channel_at(plant, i);

		if (!(first->bus_channels >> i & 1))
			continue;
		if (channel->present && channel->failed_polls == 0)
			return CONDITION_ABSENT;
		several |= !on_one_device(first, channel);
		all_silent &= is_silent(channel);
		long_unheard &= now_us - channel->heard_us >= FAULT_DELAY_US;
		if (!*cause && is_silent(channel))
			*cause = channel->state.detail;
	}
	if (!several)
		return CONDITION_ABSENT;
	return *cause && (all_silent || long_unheard) ? CONDITION_PRESENT : CONDITION_UNDECIDED;
}

static enum condition watch_bus(struct alarm_list *list, const struct plant *plant,
                                const struct channel *first)
{
	const char *bus = first->state.settings.bus, *cause = NULL;
	enum condition condition = bus_condition(plant, first, list->now_us, &cause);
	char text[SENTENCE_SIZE] = "";

	if (condition == CONDITION_PRESENT)
		print_text(text, sizeof(text), "No sensor on bus %s responds (%d channels): %s",
		           bus, __builtin_popcount(first->bus_channels), cause);
	if (condition != CONDITION_ABSENT)
		report_fault(list, ABOUT_BUS, bus, condition, first->bus_channels, text);
	return condition;
}

static bool fail_alike(const struct channel *a, const struct channel *b, int index_of_b)
{
	if (is_silent(a) && is_silent(b))
		return on_one_device(a, b);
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
	return first_to_fail_alike(plant, index);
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

void find_channel_faults(struct alarm_list *list, const struct plant *plant)
{
	uint32_t by_bus[CONDITION_PRESENT + 1] = { 0 }, spoken_for[MAX_ENTRIES] = { 0 };

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel *channel = channel_at(plant, i);

		if (channel->bus_channels && __builtin_ctz(channel->bus_channels) == i)
			by_bus[watch_bus(list, plant, channel)] |= channel->bus_channels;
		if (status_is_fault(channel->state.status))
			spoken_for[cause_of(plant, i)] |= index_bit(i);
	}
	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *channel = plant_channel(plant, i);
		const char *name = channel->settings.name;
		bool faulted = status_is_fault(channel->status);
		/* Until the sensor has warmed up, nobody knows whether it has been mended. */
		bool starting = channel_at(plant, i)->verdict.status == STATUS_STARTING;

		if (faulted && (!spoken_for[i] || by_bus[CONDITION_PRESENT] >> i & 1))
			report_fault(list, ABOUT_CHANNEL, name, CONDITION_SUPPRESSED, index_bit(i),
			             "");
		else if (faulted && !(by_bus[CONDITION_UNDECIDED] >> i & 1))
			report_channel(list, channel, spoken_for[i]);
		else if (faulted || starting)
			report_fault(list, ABOUT_CHANNEL, name, CONDITION_UNDECIDED, index_bit(i),
			             "");
	}
}
