#include "output.h"

#include <math.h>

#include "aquad/core/analyzer.h"
#include "channel.h"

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

double output_stop_level(const struct output_settings *settings)
{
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
	*output =
		(struct output){ .state.settings = *settings, .driven = NAN, .driven_us = now_us };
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
	double at_min = ends[settings->range].at_min, at_max = ends[settings->range].at_max;

	state->faulted = !good || isnan(fraction);
	if (isnan(fraction) || (!good && settings->on_fault != OUTPUT_HOLD))
		state->value = output_stop_level(settings);
	else
		state->value = at_min + fmin(fmax(fraction, 0), 1) * (at_max - at_min);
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

int64_t output_step(struct output *output, const struct channel_state *channel,
                    const struct channel_state *fallback, int64_t now_us)
{
	struct output_state *state = &output->state;
	int64_t timeout_us = state->settings.remote_timeout_us;
	int64_t silent_us = NEVER;

	if (output_is_remote(&state->settings) || !channel) {
		silent_us = timeout_us ? output->driven_us + timeout_us : NEVER;
		set_level(state, output->driven, now_us < silent_us);
		state->fault_reason =
			now_us >= silent_us ? FAULT_REASON_REMOTE_TIMEOUT : FAULT_REASON_NONE;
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
