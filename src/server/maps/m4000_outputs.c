/* The Model 4000's analog output registers. */
#include <math.h>

#include "m4000.h"

enum fail_mode { FAIL_LOW, FAIL_HIGH, FAIL_HOLD, FAIL_OTHER_TEMPERATURE };

static const struct conf_entry *output_entry(const struct row_ref *at)
{
	return &at->view->conf->outputs[at->index].entry;
}

/* A master knows only outputs that repeat a reading, and could stop a blower or run a pump. */
static enum exception refuse_on_loop(const struct row_ref *at, struct write_actions *actions)
{
	return write_actions_refuse(actions, EXCEPTION_FAILURE,
	                            "output %s follows a loop, and this map cannot change it",
	                            at->output->settings.name);
}

double m4000_read_level(const struct row_ref *at)
{
	return fmin(output_fraction(at->output), 1) * M4000_FULL_SCALE;
}

enum exception m4000_drive(const struct row_ref *at, double value, struct write_actions *actions)
{
	if (at->output->settings.source == SOURCE_LOOP)
		return refuse_on_loop(at, actions);
	if (!at->view->unit->analog_control)
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "analog_control (register 0x11) is off");
	return drive_output(at, value / M4000_FULL_SCALE, actions);
}

/* What the output's scale is a scale of. */
static enum measure scale_measure(const struct row_ref *at)
{
	const struct output_settings *output = &at->output->settings;

	if (output->source == SOURCE_TEMPERATURE)
		return MEASURE_TEMPERATURE;
	if (output->channel == NONE || output->source == SOURCE_LOOP)
		return MEASURE_UNKNOWN;
	return analyzer_channel(at->view->analyzer, output->channel)->measure;
}

static enum exception set_scale(const struct row_ref *at, const char *key, double value,
                                struct write_actions *actions)
{
	double end = insite_from_register(scale_measure(at), value);

	if (at->output->settings.source == SOURCE_LOOP)
		return write_actions_refuse(
			actions, EXCEPTION_FAILURE,
			"%s follows a loop, and this map has no scale in percent",
			at->output->settings.name);
	if (at->output->settings.source == SOURCE_LOOP)
		return refuse_on_loop(at, actions);
	if (isnan(end))
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "the scale of %s has no unit in this map until its "
		                            "channel has a measure that the Model 4000 knows",
		                            at->output->settings.name);
	return write_actions_set(actions, output_entry(at), key, "%g", end);
}

double m4000_read_max(const struct row_ref *at)
{
	return insite_to_register(scale_measure(at), at->output->settings.max);
}

enum exception m4000_set_max(const struct row_ref *at, double value, struct write_actions *actions)
{
	return set_scale(at, "max", value, actions);
}

double m4000_read_min(const struct row_ref *at)
{
	return insite_to_register(scale_measure(at), at->output->settings.min);
}

enum exception m4000_set_min(const struct row_ref *at, double value, struct write_actions *actions)
{
	return set_scale(at, "min", value, actions);
}

static enum fail_mode loop_fail_mode(const struct row_ref *at)
{
	const struct output_settings *output = &at->output->settings;

	if (isinf(analyzer_loop(at->view->analyzer, output->loop)->settings.on_fault))
		return FAIL_HOLD;
	return output->stop_percent > 0 ? FAIL_HIGH : FAIL_LOW;
}

double m4000_read_fail_mode(const struct row_ref *at)
{
	static const enum fail_mode modes[] = {
		[OUTPUT_LOW] = FAIL_LOW,   [OUTPUT_NE43_LOW] = FAIL_LOW,
		[OUTPUT_HIGH] = FAIL_HIGH, [OUTPUT_NE43_HIGH] = FAIL_HIGH,
		[OUTPUT_HOLD] = FAIL_HOLD,
	};
	const struct output_settings *output = &at->output->settings;

	if (output->source == SOURCE_LOOP && !output->own_on_fault)
		return output->stop_percent > 0 ? FAIL_HIGH : FAIL_LOW;
	if (output->source == SOURCE_LOOP && !output->own_on_fault)
		return loop_fail_mode(at);
	return output->fallback_channel == NONE ? modes[output->on_fault] : FAIL_OTHER_TEMPERATURE;
}

enum exception m4000_set_fail_mode(const struct row_ref *at, double value,
                                   struct write_actions *actions)
{
	static const enum output_fallback levels[] = {
		[FAIL_LOW] = OUTPUT_LOW,
		[FAIL_HIGH] = OUTPUT_HIGH,
		[FAIL_HOLD] = OUTPUT_HOLD,
		[FAIL_OTHER_TEMPERATURE] = OUTPUT_LOW,
	};
	int mode = (int)value;
	const char *other = "";

	if (at->output->settings.source == SOURCE_LOOP)
		return value == m4000_read_fail_mode(at) ? EXCEPTION_NONE
		                                         : refuse_on_loop(at, actions);
	if (mode == FAIL_OTHER_TEMPERATURE) {
		other = view_channel(at->view, 1 - at->slot)->settings.name;
		if (other[0] == '\0')
			return write_actions_refuse(actions, EXCEPTION_FAILURE,
			                            "the unit has no channel %d", 2 - at->slot);
	}
	write_actions_set(actions, output_entry(at), "on_fault", "%s",
	                  output_fallback_names[levels[mode]]);
	return write_actions_set(actions, output_entry(at), "fallback_channel", "%s", other);
}

/* In mA or V. */
static double trim_step(const struct row_ref *at)
{
	enum output_range range = at->output->settings.range;

	return (output_ceiling(range) - output_floor(range)) / M4000_FULL_SCALE;
}

double m4000_read_trim(const struct row_ref *at)
{
	return at->output->settings.trim_high / trim_step(at);
}

enum exception m4000_set_trim(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set(actions, output_entry(at), "trim_high", "%g",
	                         value * trim_step(at));
}
