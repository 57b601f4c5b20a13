#include "channel.h"

#include <math.h>
#include <string.h>

#include "hold.h"
#include "identity.h"

#define FAILED_POLL_LIMIT 3

/* Longer than the usual poll, so that only slowly polled channels need a wake-up of their own. */
#define REFRESH_US (1500 * US_PER_MS)

static const struct reading no_reading = { NAN, NAN, NAN, NAN };

static enum measure expected_measure(const struct channel *channel)
{
	enum measure measure = channel->state.settings.measure;

	return measure != MEASURE_UNKNOWN ? measure : channel->first_measure;
}

static void forget_sensor(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;

	state->measure = expected_measure(channel);
	state->status = state->settings.enabled ? STATUS_STARTING : STATUS_DISABLED;
	state->reading = state->live = no_reading;
	state->sample = sample_blank();
	state->sampled_us = NEVER;
	state->voters = 0;
	state->misses_a_tank = false;
	channel->vote = (struct vote){ .apart_us = NEVER, .turns_us = NEVER, .gathered_us = NEVER };
	channel->verdict = (struct verdict){ state->status };
	channel->measurement.x = channel->lent_c = NAN;
	channel->present = channel->reading_is_good = channel->faulted = false;
	channel->reported_serial[0] = '\0';
	channel->frozen = (struct frozen){ 0 };
	channel->failed_polls = 0;
	channel->heard_us = now_us;
	average_reset(&channel->average);
}

void channel_init(struct channel *channel, const struct channel_settings *settings, int64_t now_us)
{
	*channel = (struct channel){
		.state = { .settings = *settings, .constants = constants_factory() },
		.averaged_us = now_us,
		.anoxic_reading = NAN,
		.hidden_since_us = NEVER,
	};
	forget_sensor(channel, now_us);
}

bool channel_configure(struct channel *channel, const struct channel_settings *settings,
                       int64_t now_us)
{
	const struct channel_settings *old = &channel->state.settings;
	bool rewired = strcmp(old->wiring, settings->wiring) != 0;
	/* A vote goes on with its new sources. */
	bool afresh = old->enabled != settings->enabled ||
	              (rewired && !channel_is_vote(settings)) ||
	              strcmp(old->probe, settings->probe) != 0 ||
	              (settings->measure != MEASURE_UNKNOWN &&
	               settings->measure != channel->state.measure);

	/* The sample that is on its way was asked for at the old pace. */
	if (settings->max_age_us < old->max_age_us)
		channel->heard_us = earliest(now_us, channel->heard_us + old->max_age_us -
		                                             settings->max_age_us);
	channel->unsaved |= rewired || strcmp(old->name, settings->name) != 0;
	channel->state.settings = *settings;
	if (afresh)
		forget_sensor(channel, now_us);
	return afresh;
}

void channel_expect(struct channel *channel, enum measure first_measure, bool drives,
                    int64_t now_us)
{
	if (!drives || channel->state.settings.measure != MEASURE_UNKNOWN)
		first_measure = MEASURE_UNKNOWN;
	channel->unsaved |= first_measure != channel->first_measure;
	channel->first_measure = first_measure;
	channel->drives = drives;
	if (first_measure != MEASURE_UNKNOWN && first_measure != channel->state.measure)
		forget_sensor(channel, now_us);
}

/* Lets live time pass through the average, then takes up or ends a hold. */
static void catch_up(struct channel *channel, int64_t now_us)
{
	if (channel->state.hold == HOLD_NONE)
		average_advance(&channel->average, now_us - channel->averaged_us);
	channel->averaged_us = now_us;
	hold_update(channel, now_us);
}

/* What the sensor's board has averaged counts toward the dampening. */
static int64_t window_us(const struct channel_state *state)
{
	return latest(state->settings.dampening_us - state->sample.dampened_us, 0);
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
	struct verdict verdict = identity_judge(channel);
	struct measurement measurement;

	state->live = no_reading;
	channel->measurement.x = NAN;
	if (verdict.status != STATUS_OK)
		return verdict;
	if (state->sample.status != STATUS_OK)
		return verdict_of(state->sample.status, "%s", state->sample.detail);
	if (frozen_is_fault(&channel->frozen, &state->settings))
		return verdict_of(STATUS_SENSOR_ERROR,
		                  "its value has not changed at all for frozen_after");

	verdict = convert_sample(state, lender, channel->lent_c, &measurement);
	if (verdict.status != STATUS_OK)
		return verdict;
	channel->measurement = measurement;

	double base = convert_base(state, &state->constants, &measurement);
	verdict = convert_judge(state, base);
	if (verdict.status == STATUS_OK)
		state->live = convert_reading(state, base, measurement.temperature_c);
	return verdict;
}

void channel_set_verdict(struct channel *channel, struct verdict verdict)
{
	channel->verdict = verdict;
	if (verdict.status == STATUS_OK)
		return;
	average_reset(&channel->average);
	channel->reading_is_good = false;
	channel->faulted |= status_is_fault(verdict.status);
}

/* A sample that was taken during a hold never gets here. */
static void accept_sample(struct channel *channel)
{
	const struct channel_state *state = &channel->state;

	if (hold_see_water(channel))
		average_reset(&channel->average);
	if (channel->verdict.status != STATUS_OK)
		return;
	average_add(&channel->average, state->live.base, window_us(state));
	channel->temperature_c = state->live.temperature_c;
	channel->reading_is_good = true;
	channel->faulted = false;
	channel->refresh_us = 0;
}

void channel_reconsider(struct channel *channel, const struct channel_context *context)
{
	struct channel_state *state = &channel->state;
	double base_before = state->live.base;

	state->reading = convert_reading(state, state->reading.base, state->reading.temperature_c);
	if (isnan(state->reading.value))
		channel->reading_is_good = false;
	if (channel_is_vote(&state->settings))
		return;
	catch_up(channel, context->now_us);
	identity_look_up(channel, context->book);
	channel->refresh_us = 0;
	if (!channel->present)
		return;

	if (isnan(channel->lent_c))
		channel->lent_c = channel_borrowed_celsius(state, context->lender);
	channel_set_verdict(channel, judge_sample(channel, context->lender));
	/* The average must not blend two scales. */
	if (state->live.base != base_before)
		average_reset(&channel->average);
	if (!channel->sample_was_held && state->hidden_by == HOLD_NONE)
		accept_sample(channel);
}

static void take_sample(struct channel *channel, const struct sample *sample,
                        const struct channel_context *context)
{
	bool swapped = identity_take_sample(channel, sample);

	if (swapped)
		channel->frozen = (struct frozen){ 0 };
	/* A board goes on answering while its sensor is away. */
	if (swapped || !channel->present || channel->verdict.status == STATUS_NOT_RESPONDING) {
		channel->appeared_us = context->now_us;
		average_reset(&channel->average);
		identity_look_up(channel, context->book);
	}
}

void channel_sample(struct channel *channel, const struct sample *sample,
                    const struct channel_context *context)
{
	catch_up(channel, context->now_us);
	take_sample(channel, sample, context);
	channel->present = true;
	channel->failed_polls = 0;
	channel->heard_us = channel->state.sampled_us = context->now_us;
	channel->sample_was_held = !hold_is_over(channel, context->now_us);
	frozen_sample(&channel->frozen, sample, !channel->sample_was_held, context->now_us);
	channel->lent_c = channel_borrowed_celsius(&channel->state, context->lender);

	channel_set_verdict(channel, judge_sample(channel, context->lender));
	if (!channel->sample_was_held)
		accept_sample(channel);
}

static void lose_sensor(struct channel *channel, const char *cause)
{
	struct verdict verdict = { STATUS_NOT_RESPONDING };

	copy_text(verdict.detail, DETAIL_SIZE, cause);
	channel_set_verdict(channel, verdict);
	channel->present = channel->frozen.counting = false;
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

	if (state->hold != HOLD_NONE || channel->average.count == 0)
		return NEVER;
	if (now_us >= channel->refresh_us) {
		int64_t wait_us = average_settles_in_us(&channel->average, window_us(state));
		state->reading =
			convert_reading(state, average_value(&channel->average, window_us(state)),
		                        channel->temperature_c);
		channel->refresh_us = wait_us ? now_us + earliest(wait_us, REFRESH_US) : NEVER;
	}
	return channel->refresh_us;
}

void channel_publish_status(struct channel *channel)
{
	struct channel_state *state = &channel->state;
	bool waiting = channel->verdict.status == STATUS_OK && !channel->reading_is_good;

	state->status = waiting ? STATUS_STARTING : channel->verdict.status;
	state->faulted_in_hold = state->status == STATUS_STARTING && channel->faulted &&
	                         state->hidden_by != HOLD_NONE;
	copy_text(state->detail, DETAIL_SIZE,
	          waiting ? "the sensor works; a reading comes after the hold"
	                  : channel->verdict.detail);
}

int64_t channel_step(struct channel *channel, int64_t now_us)
{
	catch_up(channel, now_us);

	int64_t next_us = watch_age(channel, now_us);
	next_us = earliest(next_us, refresh_reading(channel, now_us));
	next_us = earliest(next_us, hold_step(channel, now_us));
	channel_publish_status(channel);
	return next_us;
}

bool channel_is_silent(const struct channel *channel)
{
	return channel->state.status == STATUS_NOT_RESPONDING && !channel->present;
}

bool channel_held_by_a_person(const struct channel_state *channel)
{
	return channel->hidden_by == HOLD_MANUAL || channel->hidden_by == HOLD_CALIBRATION;
}

bool channel_may_mislead(const struct channel_state *channel)
{
	return channel->may_read_bucket || channel->misses_a_tank;
}

double channel_source(const struct channel_state *channel, enum source source)
{
	return source == SOURCE_TEMPERATURE ? channel->reading.temperature_c
	                                    : channel->reading.value;
}
