#include "identity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *without_leading_zeros(const char *serial)
{
	return serial + strspn(serial, "0");
}

static bool is_serial_number(const char *serial)
{
	return *without_leading_zeros(serial) != '\0';
}

struct sensor_id identity_of(const struct channel *channel)
{
	const struct channel_state *state = &channel->state;
	struct sensor_id sensor = { state->measure };

	copy_text(sensor.model, sizeof(sensor.model), state->sample.model);
	copy_text(sensor.serial, sizeof(sensor.serial), state->sample.serial);
	return sensor;
}

static struct sensor_id on_channel(struct sensor_id sensor, const struct channel *channel)
{
	copy_text(sensor.channel, sizeof(sensor.channel), channel->state.settings.name);
	return sensor;
}

static void settle_serial(struct channel *channel)
{
	struct channel_state *state = &channel->state;
	bool lent = *state->sample.model && *state->settings.serial &&
	            !is_serial_number(channel->reported_serial);

	copy_text(state->sample.serial, SERIAL_SIZE,
	          lent ? state->settings.serial : channel->reported_serial);
}

static void learn_measure(struct channel *channel)
{
	struct channel_state *state = &channel->state;
	enum measure found = signal_measure(state->sample.signal);

	if (found == MEASURE_UNKNOWN || state->settings.measure != MEASURE_UNKNOWN ||
	    channel->first_measure != MEASURE_UNKNOWN)
		return;
	if (found != state->measure) {
		state->measure = found;
		state->reading = (struct reading){ NAN, NAN, NAN, NAN };
		channel->reading_is_good = false;
	}
	/* A board's empty input has a type too, so only a working sensor is remembered. */
	if (channel->drives && state->sample.status == STATUS_OK) {
		channel->first_measure = found;
		channel->unsaved = true;
	}
}

bool identity_take_sample(struct channel *channel, const struct sample *sample)
{
	struct channel_state *state = &channel->state;
	struct sensor_id before = identity_of(channel);
	/* A sensor in a fault may not know who it is. */
	bool may_not_know = sample->status != STATUS_OK;

	state->sample = *sample;
	if (may_not_know && !*sample->model)
		copy_text(state->sample.model, NAME_SIZE, before.model);
	if (!may_not_know || *sample->serial || strcmp(state->sample.model, before.model) != 0)
		copy_text(channel->reported_serial, SERIAL_SIZE, sample->serial);
	settle_serial(channel);
	learn_measure(channel);

	struct sensor_id sensor = identity_of(channel);
	return !sensor_id_equal(&sensor, &before);
}

/*
 * A sensor that is known by its channel starts from what was stored under its serial number alone,
 * and one that the settings gave a serial number, from what it had without.
 */
static const struct calibration *find_page(const struct channel *channel,
                                           const struct calibration_book *book)
{
	struct sensor_id sensor = identity_of(channel), reported = sensor;

	copy_text(reported.serial, sizeof(reported.serial), channel->reported_serial);

	const struct sensor_id ids[] = { on_channel(sensor, channel), sensor,
		                         on_channel(reported, channel), reported };
	const struct calibration *page = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(ids) && !page; i++)
		page = calibration_book_find(book, &ids[i]);
	return page;
}

void identity_look_up(struct channel *channel, const struct calibration_book *book)
{
	settle_serial(channel);
	learn_measure(channel);

	const struct calibration *page = channel->page = find_page(channel, book);
	channel->state.constants = page ? page->constants : constants_factory();
	channel->state.calibrated_wall_s = page ? page->calibrated_wall_s : 0;
}

/* A serial number that was once shared stays so while its twin is unplugged. */
static bool was_shared(const struct sensor_id *sensor, const struct calibration_book *book)
{
	for (int i = 0; i < book->count; i++) {
		struct sensor_id stored = book->pages[i].sensor;

		stored.channel[0] = '\0';
		if (*book->pages[i].sensor.channel && sensor_id_equal(&stored, sensor))
			return true;
	}
	return false;
}

struct sensor_id identity_for_storing(const struct channel *channel,
                                      const struct calibration_book *book)
{
	struct sensor_id sensor = identity_of(channel);

	if (is_serial_number(sensor.serial) && !channel->serial_is_shared &&
	    !was_shared(&sensor, book))
		return sensor;
	return on_channel(sensor, channel);
}

static bool is_connected(const struct channel *channel)
{
	return channel->present && channel->verdict.status != STATUS_NOT_RESPONDING;
}

bool identity_is_shared(const struct channel *a, const struct channel *b)
{
	struct sensor_id a_sensor = identity_of(a), b_sensor = identity_of(b);

	return is_connected(a) && is_connected(b) && sensor_id_equal(&a_sensor, &b_sensor) &&
	       strcmp(a->state.settings.wiring, b->state.settings.wiring) != 0;
}

struct verdict identity_judge(const struct channel *channel)
{
	const struct channel_state *state = &channel->state;
	const char *pinned = state->settings.serial, *serial = state->sample.serial;
	enum measure found = signal_measure(state->sample.signal);

	if (found != MEASURE_UNKNOWN && found != state->measure) {
		if (state->settings.measure != MEASURE_UNKNOWN)
			return verdict_of(STATUS_SENSOR_ERROR,
			                  "the sensor measures %s, but measure is \"%s\"",
			                  measure_names[found], measure_names[state->measure]);
		return verdict_of(STATUS_SENSOR_ERROR,
		                  "the sensor measures %s, but this channel had %s; check the "
		                  "plugs, or set measure",
		                  measure_names[found], measure_names[state->measure]);
	}
	if (*pinned && state->sample.status == STATUS_OK && is_serial_number(serial) &&
	    strcasecmp(without_leading_zeros(pinned), without_leading_zeros(serial)) != 0)
		return verdict_of(STATUS_SENSOR_ERROR,
		                  "this is sensor %s, but serial is \"%s\"; check the plugs",
		                  serial, pinned);
	return (struct verdict){ STATUS_OK };
}
