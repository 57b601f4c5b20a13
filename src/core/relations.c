#include "relations.h"

#include <math.h>
#include <string.h>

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
		if (settings->channels[i].temperature_channel == index)
			return true;
	return false;
}

static void lower_limit(struct low_limit *limit, double value, const char *name)
{
	if (value > 0 && !(value >= limit->value)) {
		limit->value = value;
		copy_text(limit->name, sizeof(limit->name), name);
	}
}

static bool is_its_reading(const struct channel *channel, enum source source)
{
	return source == SOURCE_PRIMARY || channel->state.settings.measure == MEASURE_TEMPERATURE;
}

static void find_limits(struct channel *channel, const struct analyzer_settings *settings,
                        int index)
{
	channel->low_limit = (struct low_limit){ NAN };
	channel->state.has_limit = false;
	for (int i = 0; i < settings->relay_count; i++) {
		const struct relay_settings *relay = &settings->relays[i];

		if (!relay_has_set_points(relay) || relay->mode == RELAY_HIGH ||
		    relay->channel != index || !is_its_reading(channel, relay->source))
			continue;
		lower_limit(&channel->low_limit, relay->on, relay->name);
		channel->state.has_limit |= relay_has_low_limit(relay);
	}
	for (int i = 0; i < settings->loop_count; i++) {
		const struct loop_settings *loop = &settings->loops[i];

		if (loop->channel == index && loop->action != ACTION_LOWER)
			lower_limit(&channel->low_limit, loop->set_point, loop->name);
	}
	for (int i = 0; i < settings->alarm_count; i++) {
		const struct alarm_settings *limit = &settings->alarms[i];

		if (!index_list_has(&limit->channels, index) ||
		    !is_its_reading(channel, limit->source))
			continue;
		lower_limit(&channel->low_limit, limit->below, limit->name);
		channel->state.has_limit = true;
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

		if (strcmp(other->wiring, own->wiring) == 0)
			channel->state.probe_channels |= index_bit(i);
		if (own->enabled && other->enabled && *own->bus &&
		    strcmp(other->bus, own->bus) == 0)
			channel->bus_channels |= index_bit(i);
		if (on_one_device(own, other))
			channel->device_channels |= index_bit(i);
	}
	find_limits(channel, settings, index);
}
