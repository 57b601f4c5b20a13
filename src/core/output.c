#include "output.h"

#include <math.h>

#include "aquad/core/analyzer.h"
#include "channel.h"
#include "loop_settings.h"

#define NE43_LOW_MA 3.5
#define NE43_HIGH_MA 21.5
#define FALLBACK_SCALE_C 50

static const struct {
	double at_min;
	double at_max;
} ends[] = {
	[RANGE_4_20_MA] = { 4, 20 },
	[RANGE_0_20_MA] = { 0, 20 },
	[RANGE_20_4_MA] = { 20, 4 },
	[RANGE_0_1_V] = { 0, 1 },
};

const char *output_unit(enum output_range range)
{
	return range == RANGE_0_1_V ? "V" : "mA";
}

double output_floor(enum output_range range)
{
	return fmin(ends[range].at_min, ends[range].at_max);
}

double output_ceiling(enum output_range range)
{
	return fmax(ends[range].at_min, ends[range].at_max);
}

double output_trimmed(const struct output_settings *settings, double value)
{
	double floor = output_floor(settings->range);
	double share = (value - floor) / (output_ceiling(settings->range) - floor);

	return fmax(0, value + settings->trim_low +
	                       share * (settings->trim_high - settings->trim_low));
}

static double level_at(const struct output_settings *settings, double fraction)
{
	double at_min = ends[settings->range].at_min, at_max = ends[settings->range].at_max;

	return at_min + fmin(fmax(fraction, 0), 1) * (at_max - at_min);
}

/* On a loop, `min` and `max` are percent. */
static double fraction_of_percent(const struct output_settings *settings, double percent)
{
	double min = isnan(settings->min) ? 0 : settings->min;

	return (percent - min) / ((isnan(settings->max) ? 100 : settings->max) - min);
}

double output_stop_level(const struct output_settings *settings)
{
	if (settings->source == SOURCE_LOOP &&
	    (!settings->own_on_fault || settings->on_fault == OUTPUT_HOLD))
		return level_at(settings, fraction_of_percent(settings, settings->stop_percent));

	switch (settings->on_fault) {
	case OUTPUT_HIGH:
		return output_ceiling(settings->range);
	case OUTPUT_NE43_LOW:
		return NE43_LOW_MA;
	case OUTPUT_NE43_HIGH:
		return NE43_HIGH_MA;
	default:
		return output_floor(settings->range);
	}
}

bool output_is_remote(const struct output_settings *settings)
{
	return settings->source == SOURCE_REMOTE || settings->modbus_control;
}

void output_init(struct output *output, const struct output_settings *settings, int64_t now_us)
{
	*output = (struct output){
		.state.settings = *settings, .driven = NAN, .driven_us = now_us, .followed = NAN
	};
}

void output_configure(struct output *output, const struct output_settings *settings, int64_t now_us)
{
	if (!output_is_remote(&output->state.settings)) {
		output->driven = NAN;
		output->driven_us = now_us;
	}
	/* 12 mA is no voltage to send. */
	if (settings->range != output->state.settings.range)
		output->test_until_us = 0;
	output->state.settings = *settings;
}

/* `fraction` is the last one known, or NaN. */
static void set_level(struct output_state *state, double fraction, bool good)
{
	const struct output_settings *settings = &state->settings;

	state->faulted = !good || isnan(fraction);
	if (isnan(fraction) || (!good && settings->on_fault != OUTPUT_HOLD))
		state->value = output_stop_level(settings);
	else
		state->value = level_at(settings, fraction);
}

static void follow_channel(struct output_state *state, const struct channel_state *channel,
                           const struct channel_state *fallback)
{
	const struct output_settings *settings = &state->settings;
	bool silent =
		channel->status == STATUS_DISABLED || channel->status == STATUS_NOT_RESPONDING;

	if (silent && fallback && fallback->status == STATUS_OK)
		set_level(state, fallback->reading.temperature_c / FALLBACK_SCALE_C, true);
	else
		set_level(state,
		          (channel_source(channel, settings->source) - settings->min) /
		                  (settings->max - settings->min),
		          channel->status == STATUS_OK);
}

static void follow_loop(struct output *output, struct loop_call call)
{
	struct output_state *state = &output->state;
	struct output_settings *settings = &state->settings;
	bool blind = call.loop->cause == LOOP_CAUSE_FAULT || call.loop->cause == LOOP_CAUSE_STOP;
	double fraction = fraction_of_percent(settings, call.percent);

	/* The sensor may only now have told that this is an aerator. */
	settings->stop_percent =
		loop_stop_percent(&call.loop->settings, settings->side, call.loop->duty);
	if (!blind)
		output->followed = fraction;
	if (blind && settings->own_on_fault)
		set_level(state, output->followed, false);
	else
		set_level(state, fraction, true);
	state->faulted = blind;
	state->fault_reason = FAULT_REASON_NONE;
}

enum loop_cause output_obstacle(const struct output *output, int64_t now_us)
{
	if (now_us < output->test_until_us)
		return LOOP_CAUSE_TEST;
	if (*output->state.hardware_fault)
		return LOOP_CAUSE_HARDWARE;
	return output_is_remote(&output->state.settings) ? LOOP_CAUSE_OVERRIDE : LOOP_CAUSE_MODE;
}

int64_t output_step(struct output *output, const struct channel_state *channel,
                    const struct channel_state *fallback, struct loop_call call, int64_t now_us)
{
	struct output_state *state = &output->state;
	int64_t timeout_us = state->settings.remote_timeout_us;
	int64_t silent_us = NEVER;

	if (output_is_remote(&state->settings) || !channel) {
		silent_us = timeout_us ? output->driven_us + timeout_us : NEVER;
		set_level(state, output->driven, now_us < silent_us);
		state->fault_reason =
			now_us >= silent_us ? FAULT_REASON_REMOTE_TIMEOUT : FAULT_REASON_NONE;
	} else if (call.loop) {
		follow_loop(output, call);
	} else {
		follow_channel(state, channel, fallback);
		state->fault_reason = state->faulted && channel->status == STATUS_OK
		                              ? FAULT_REASON_NO_TEMPERATURE
		                              : FAULT_REASON_NONE;
	}

	state->testing = now_us < output->test_until_us;
	if (state->testing) {
		state->value = output->test_value;
		state->faulted = false;
	}
	state->trimmed = output_trimmed(&state->settings, state->value);
	return earliest(if_later(silent_us, now_us), if_later(output->test_until_us, now_us));
}
