#include "relations.h"

#include <math.h>
#include <string.h>

/* At which a limit in %sat is held against a source in mg/L, or the other way round. */
#define WARM_WATER_C 25

bool relations_drive(const struct analyzer_settings *settings, int index)
{
	for (int i = 0; i < settings->relay_count; i++)
		if (relay_has_set_points(&settings->relays[i]) &&
		    settings->relays[i].channel == index)
			return true;
	for (int i = 0; i < settings->output_count; i++)
		if (settings->outputs[i].source != SOURCE_REMOTE &&
		    settings->outputs[i].source != SOURCE_LOOP &&
		    (settings->outputs[i].channel == index ||
		     settings->outputs[i].fallback_channel == index))
			return true;
	for (int i = 0; i < settings->loop_count; i++)
		if (settings->loops[i].channel == index)
			return true;
	for (int i = 0; i < settings->alarm_count; i++)
		if (index_list_has(&settings->alarms[i].channels, index))
			return true;
	for (int i = 0; i < settings->channel_count; i++)
		if (settings->channels[i].temperature_channel == index ||
		    index_list_has(&settings->channels[i].vote.sources, index))
			return true;
	return false;
}

/* A channel, or a vote that it is a source of, whose limits are looked for. */
struct search {
	struct channel *channel;
	int index;
	bool on_a_vote;
	double scale;   /* from that one's unit to the channel's */
	bool low, high; /* a limit of that kind on it would tell of the channel's water */
};

static void lower_limit(const struct search *search, double value, const char *name)
{
	struct low_limit *limit = &search->channel->low_limit;

	value *= search->scale;
	if (value > 0 && !(value >= limit->value)) {
		limit->value = value;
		limit->on_a_vote = search->on_a_vote;
		copy_text(limit->name, sizeof(limit->name), name);
	}
}

static bool is_its_reading(const struct channel *channel, enum source source)
{
	return source == SOURCE_PRIMARY || channel->state.settings.measure == MEASURE_TEMPERATURE;
}

static void find_limits(const struct search *search, const struct analyzer_settings *settings)
{
	struct channel *channel = search->channel;

	for (int i = 0; i < settings->relay_count; i++) {
		const struct relay_settings *relay = &settings->relays[i];

		if (!relay_has_set_points(relay) || relay->mode == RELAY_HIGH ||
		    relay->channel != search->index || !is_its_reading(channel, relay->source))
			continue;
		lower_limit(search, relay->on, relay->name);
		channel->state.has_limit |= search->low && relay_has_low_limit(relay);
	}
	for (int i = 0; i < settings->loop_count; i++) {
		const struct loop_settings *loop = &settings->loops[i];

		if (loop->channel == search->index && loop->action != ACTION_LOWER)
			lower_limit(search, loop->set_point, loop->name);
	}
	for (int i = 0; i < settings->alarm_count; i++) {
		const struct alarm_settings *limit = &settings->alarms[i];

		if (!index_list_has(&limit->channels, search->index) ||
		    !is_its_reading(channel, limit->source))
			continue;
		lower_limit(search, limit->below, limit->name);
		channel->state.has_limit |= (search->low && !isnan(limit->below)) ||
		                            (search->high && !isnan(limit->above));
	}
}

/* The channel, and the enabled votes that it counts in, but for those with the pick `unless`. */
static uint32_t with_its_votes(const struct analyzer_settings *settings, int index, int unless)
{
	uint32_t found = index_bit(index), before;

	do {
		before = found;
		for (int i = 0; i < settings->channel_count; i++) {
			const struct channel_settings *other = &settings->channels[i];

			if (other->enabled && (int)other->vote.pick != unless &&
			    index_list_bits(&other->vote.sources) & found)
				found |= index_bit(i);
		}
	} while (found != before);
	return found;
}

/* The limits on a vote are its sources' too, but the highest of several tanks hides a low one. */
static void gather_limits(struct channel *channel, const struct analyzer_settings *settings,
                          int index)
{
	uint32_t all = with_its_votes(settings, index, NONE);
	uint32_t low = with_its_votes(settings, index, PICK_HIGHEST);
	uint32_t high = with_its_votes(settings, index, PICK_LOWEST);

	channel->low_limit = (struct low_limit){ NAN };
	channel->state.has_limit = false;
	for (int i = 0; i < settings->channel_count; i++) {
		if (!(all >> i & 1))
			continue;

		double scale = channel_mg_l_per_unit(&settings->channels[i], WARM_WATER_C) /
		               channel_mg_l_per_unit(&settings->channels[index], WARM_WATER_C);
		find_limits(&(struct search){ channel, i, i != index, scale, low >> i & 1,
		                              high >> i & 1 },
		            settings);
	}
}

static bool on_one_device(const struct channel_settings *a, const struct channel_settings *b)
{
	if (*a->bus)
		return strcmp(a->bus, b->bus) == 0 && a->address == b->address;
	/* The inputs of an ADC are wired as "iio:DEVICE:CHANNEL". */
	if (strncmp(a->wiring, "iio:", strlen("iio:")) == 0)
		return strncmp(a->wiring, b->wiring,
		               (size_t)(strrchr(a->wiring, ':') - a->wiring) + 1) == 0;
	return strcmp(a->wiring, b->wiring) == 0;
}

void relations_find(struct channel *channel, const struct analyzer_settings *settings, int index)
{
	const struct channel_settings *own = &settings->channels[index];

	channel->state.probe_channels = channel->bus_channels = channel->device_channels = 0;
	for (int i = 0; i < settings->channel_count; i++) {
		const struct channel_settings *other = &settings->channels[i];

		/* Two votes of the same sources are not one probe. */
		if (i != index && channel_is_vote(own))
			continue;
		if (strcmp(other->wiring, own->wiring) == 0)
			channel->state.probe_channels |= index_bit(i);
		if (own->enabled && other->enabled && *own->bus &&
		    strcmp(other->bus, own->bus) == 0)
			channel->bus_channels |= index_bit(i);
		if (on_one_device(own, other))
			channel->device_channels |= index_bit(i);
	}
	gather_limits(channel, settings, index);
}
