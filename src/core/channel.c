#include "channel.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "aquad/core/analyzer.h"

#define FAILED_POLL_LIMIT 3

/* Longer than the usual poll, so that only slowly polled channels need a wake-up of their own. */
#define REFRESH_US (1500 * US_PER_MS)

static const struct reading no_reading = { NAN, NAN, NAN, NAN };

static void forget_sensor(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;

	state->measure = state->settings.measure;
	state->status = state->settings.enabled ? STATUS_STARTING : STATUS_DISABLED;
	state->reading = state->live = no_reading;
	state->sample = sample_blank();
	state->sampled_us = NEVER;
	channel->verdict = (struct verdict){ state->status };
	channel->measurement.x = channel->lent_c = NAN;
	channel->present = channel->reading_is_good = false;
	channel->failed_polls = 0;
	channel->heard_us = now_us;
	average_reset(&channel->average);
}

void channel_init(struct channel *channel, const struct channel_settings *settings, int64_t now_us)
{
	*channel = (struct channel){
		.state = { .settings = *settings, .constants = constants_factory() },
		.averaged_us = now_us,
		.hidden_since_us = NEVER,
	};
	forget_sensor(channel, now_us);
}

bool channel_configure(struct channel *channel, const struct channel_settings *settings,
                       int64_t now_us)
{
	const struct channel_settings *old = &channel->state.settings;
	bool afresh = old->enabled != settings->enabled ||
	              strcmp(old->wiring, settings->wiring) != 0 ||
	              (settings->measure != MEASURE_UNKNOWN &&
	               settings->measure != channel->state.measure);

	/* The sample that is on its way was asked for at the old pace. */
	if (settings->max_age_us < old->max_age_us)
		channel->heard_us = earliest(now_us, channel->heard_us + old->max_age_us -
		                                             settings->max_age_us);
	channel->state.settings = *settings;
	if (afresh)
		forget_sensor(channel, now_us);
	return afresh;
}

struct sensor_id channel_sensor(const struct channel *channel)
{
	const struct channel_state *state = &channel->state;
	struct sensor_id sensor = { state->measure };

	copy_text(sensor.model, sizeof(sensor.model), state->sample.model);
	copy_text(sensor.serial, sizeof(sensor.serial), state->sample.serial);
	if (!*sensor.serial)
		copy_text(sensor.channel, sizeof(sensor.channel), state->settings.name);
	return sensor;
}

static enum hold hold_at(const struct channel *channel, int64_t now_us)
{
	if (channel->calibrating || now_us < channel->attended_until_us)
		return HOLD_CALIBRATION;
	if (now_us < channel->manual_until_us)
		return HOLD_MANUAL;
	return channel->cleaning ? HOLD_CLEANING : HOLD_NONE;
}

/* Lets live time pass through the average, then takes up or ends a hold. */
static void catch_up(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	enum hold hold = hold_at(channel, now_us);
	int64_t until_us = latest(channel->manual_until_us, channel->attended_until_us);

	if (state->hold == HOLD_NONE)
		average_advance(&channel->average, now_us - channel->averaged_us);
	channel->averaged_us = now_us;

	if (hold != HOLD_NONE && channel->hidden_since_us == NEVER)
		channel->hidden_since_us = now_us;
	if (hold == HOLD_NONE && state->hold != HOLD_NONE)
		channel->released_us = now_us;
	state->hold = hold;
	state->hold_ends_us = now_us < until_us ? until_us : NEVER;
}

/* The instant at which a hold ends is still the hold's, since the next may begin in it. */
static bool is_live(const struct channel *channel, int64_t now_us)
{
	return channel->state.hold == HOLD_NONE && now_us > channel->released_us;
}

static void look_up_calibration(struct channel *channel, const struct calibration_book *book)
{
	struct sensor_id sensor = channel_sensor(channel);
	const struct calibration *page = calibration_book_find(book, &sensor);

	channel->state.constants = page ? page->constants : constants_factory();
	channel->state.calibrated_wall_s = page ? page->calibrated_wall_s : 0;
}

double channel_borrowed_celsius(const struct channel_state *channel,
                                const struct channel_state *lender)
{
	if (!lender)
		return NAN;
	/* The thermometer may be in the bucket too, and held at the process water's temperature. */
	if (channel->hold == HOLD_CALIBRATION && lender->hold != HOLD_NONE)
		return lender->live.temperature_c;
	return lender->status == STATUS_OK ? lender->reading.temperature_c : NAN;
}

static struct verdict judge_sample(struct channel *channel, const struct channel_state *lender)
{
	struct channel_state *state = &channel->state;
	enum measure found = signal_measure(state->sample.signal);
	struct verdict verdict = { state->sample.status };
	struct measurement measurement;

	state->live = no_reading;
	channel->measurement.x = NAN;
	if (found != MEASURE_UNKNOWN && found != state->measure) {
		verdict.status = STATUS_SENSOR_ERROR;
		snprintf(verdict.detail, DETAIL_SIZE,
		         "the sensor measures %s, but measure is \"%s\"", measure_names[found],
		         measure_names[state->measure]);
		return verdict;
	}
	if (verdict.status != STATUS_OK) {
		copy_text(verdict.detail, DETAIL_SIZE, state->sample.detail);
		return verdict;
	}

	verdict = convert_sample(state, lender, channel->lent_c, &measurement);
	if (verdict.status != STATUS_OK)
		return verdict;
	channel->measurement = measurement;

	double base = convert_base(state, &measurement);
	verdict = convert_judge(state, base);
	if (verdict.status == STATUS_OK)
		state->live = convert_reading(state, base, measurement.temperature_c);
	return verdict;
}

static void set_verdict(struct channel *channel, struct verdict verdict)
{
	channel->verdict = verdict;
	if (verdict.status == STATUS_OK)
		return;
	average_reset(&channel->average);
	channel->reading_is_good = false;
}

/* A sample that was taken during a hold never gets here. */
static void accept_sample(struct channel *channel)
{
	const struct channel_state *state = &channel->state;

	channel->hidden_since_us = NEVER;
	if (channel->verdict.status != STATUS_OK)
		return;
	average_add(&channel->average, state->live.base, state->settings.dampening_us);
	channel->temperature_c = state->live.temperature_c;
	channel->reading_is_good = true;
	channel->refresh_us = 0;
}

void channel_reconsider(struct channel *channel, const struct channel_context *context)
{
	struct channel_state *state = &channel->state;
	double base_before = state->live.base;

	catch_up(channel, context->now_us);
	look_up_calibration(channel, context->book);
	state->reading = convert_reading(state, state->reading.base, state->reading.temperature_c);
	if (isnan(state->reading.value))
		channel->reading_is_good = false;
	channel->refresh_us = 0;
	if (!channel->present)
		return;

	if (isnan(channel->lent_c))
		channel->lent_c = channel_borrowed_celsius(state, context->lender);
	set_verdict(channel, judge_sample(channel, context->lender));
	/* The average must not blend two scales. */
	if (state->live.base != base_before)
		average_reset(&channel->average);
	if (!channel->sample_was_held && state->hold == HOLD_NONE)
		accept_sample(channel);
}

/* Keeps the sample, and notices another sensor. One in a fault may not know who it is. */
static void identify(struct channel *channel, const struct sample *sample,
                     const struct channel_context *context)
{
	struct channel_state *state = &channel->state;
	struct sensor_id before = channel_sensor(channel);
	enum measure found = signal_measure(sample->signal);

	state->sample = *sample;
	if (sample->status != STATUS_OK && !*sample->model)
		copy_text(state->sample.model, NAME_SIZE, before.model);
	if (sample->status != STATUS_OK && !*sample->serial &&
	    strcmp(state->sample.model, before.model) == 0)
		copy_text(state->sample.serial, SERIAL_SIZE, before.serial);

	if (state->settings.measure == MEASURE_UNKNOWN && found != MEASURE_UNKNOWN &&
	    found != state->measure) {
		state->measure = found;
		state->reading = no_reading;
		channel->reading_is_good = false;
	}

	struct sensor_id sensor = channel_sensor(channel);
	/* A board goes on answering while its sensor is away. */
	if (channel->present && channel->verdict.status != STATUS_NOT_RESPONDING &&
	    sensor_id_equal(&sensor, &before))
		return;
	channel->appeared_us = context->now_us;
	average_reset(&channel->average);
	look_up_calibration(channel, context->book);
}

void channel_sample(struct channel *channel, const struct sample *sample,
                    const struct channel_context *context)
{
	catch_up(channel, context->now_us);
	identify(channel, sample, context);
	channel->present = true;
	channel->failed_polls = 0;
	channel->heard_us = channel->state.sampled_us = context->now_us;
	channel->sample_was_held = !is_live(channel, context->now_us);
	channel->lent_c = channel_borrowed_celsius(&channel->state, context->lender);

	set_verdict(channel, judge_sample(channel, context->lender));
	if (!channel->sample_was_held)
		accept_sample(channel);
}

static void lose_sensor(struct channel *channel, const char *cause)
{
	struct verdict verdict = { STATUS_NOT_RESPONDING };

	copy_text(verdict.detail, DETAIL_SIZE, cause);
	set_verdict(channel, verdict);
	channel->present = false;
	channel->measurement.x = NAN;
	channel->state.live = no_reading;
}

void channel_poll_failed(struct channel *channel, const char *cause)
{
	if (channel->failed_polls < FAILED_POLL_LIMIT)
		channel->failed_polls++;
	if (channel->failed_polls == FAILED_POLL_LIMIT)
		lose_sensor(channel, cause);
}

static int64_t watch_age(struct channel *channel, int64_t now_us)
{
	int64_t stale_us = channel->heard_us + channel->state.settings.max_age_us;

	if (!channel->state.settings.enabled || channel->verdict.status == STATUS_NOT_RESPONDING)
		return NEVER;
	if (now_us < stale_us)
		return stale_us;
	lose_sensor(channel, "no sample within max_age");
	return NEVER;
}

static int64_t refresh_reading(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	int64_t window_us = state->settings.dampening_us;

	if (state->hold != HOLD_NONE || channel->average.count == 0)
		return NEVER;
	if (now_us >= channel->refresh_us) {
		int64_t wait_us = average_settles_in_us(&channel->average, window_us);
		state->reading = convert_reading(state, average_value(&channel->average, window_us),
		                                 channel->temperature_c);
		channel->refresh_us = wait_us ? now_us + earliest(wait_us, REFRESH_US) : NEVER;
	}
	return channel->refresh_us;
}

static int64_t watch_holds(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	int64_t next_us = earliest(if_later(channel->manual_until_us, now_us),
	                           if_later(channel->attended_until_us, now_us));

	/* A fault is in plain sight once the hold is over, and a disabled channel hides nothing. */
	if (!state->settings.enabled || (is_live(channel, now_us) && !channel->present))
		channel->hidden_since_us = NEVER;

	bool hidden = channel->hidden_since_us != NEVER;
	int64_t alarm_us = hidden ? channel->hidden_since_us + HOLD_ALARM_US + 1 : NEVER;
	state->held_too_long = now_us >= alarm_us;

	int64_t rested_us = channel->released_us + CLEANING_GAP_US;
	if (channel->cleaning)
		channel->resting = true;
	else if (state->hold == HOLD_NONE && !hidden && now_us >= rested_us)
		channel->resting = false;
	if (channel->resting)
		next_us = earliest(next_us, if_later(rested_us, now_us));
	return earliest(next_us, if_later(alarm_us, now_us));
}

static void publish_status(struct channel *channel)
{
	struct channel_state *state = &channel->state;
	bool waiting = channel->verdict.status == STATUS_OK && !channel->reading_is_good;

	state->status = waiting ? STATUS_STARTING : channel->verdict.status;
	copy_text(state->detail, DETAIL_SIZE,
	          waiting ? "the sensor works; a reading comes after the hold"
	                  : channel->verdict.detail);
}

int64_t channel_step(struct channel *channel, int64_t now_us)
{
	catch_up(channel, now_us);

	int64_t next_us = watch_age(channel, now_us);
	next_us = earliest(next_us, refresh_reading(channel, now_us));
	next_us = earliest(next_us, watch_holds(channel, now_us));
	publish_status(channel);
	return next_us;
}

double channel_source(const struct channel_state *channel, enum source source)
{
	return source == SOURCE_TEMPERATURE ? channel->reading.temperature_c
	                                    : channel->reading.value;
}
