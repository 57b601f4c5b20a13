#include "maps.h"

#include <math.h>

double if_ok(const struct row_ref *at, double value)
{
	return at->channel->status == STATUS_OK ? value : (double)NAN;
}

double read_value(const struct row_ref *at)
{
	return if_ok(at, at->channel->reading.value);
}

double read_temperature(const struct row_ref *at)
{
	return if_ok(at, at->channel->reading.temperature_c);
}

double read_relay(const struct row_ref *at)
{
	return at->relay->on;
}

double output_fraction(const struct output_state *output)
{
	enum output_range range = output->settings.range;
	double fraction = (output->value - output_floor(range)) /
	                  (output_ceiling(range) - output_floor(range));

	return range == RANGE_20_4_MA ? 1 - fraction : fraction;
}

enum exception write_relay(const struct row_ref *at, double value, struct write_actions *actions)
{
	const struct relay_settings *relay = &at->relay->settings;

	if (!relay_is_remote(relay))
		return write_actions_refuse(
			actions, EXCEPTION_FAILURE,
			"relay %s is neither remote, nor a clean relay under relay_control",
			relay->name);
	return write_actions_add(actions,
	                         (struct write_action){ WRITE_FORCE_RELAY, at->index, value });
}

enum exception drive_output(const struct row_ref *at, double value, struct write_actions *actions)
{
	const struct output_settings *output = &at->output->settings;

	if (!output_is_remote(output))
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "output %s is neither remote, nor under analog_control",
		                            output->name);
	return write_actions_add(actions,
	                         (struct write_action){ WRITE_DRIVE_OUTPUT, at->index, value });
}

/* A unit without a program is an analyzer whose cleaning is off: it acknowledges. */
enum exception demand_clean(const struct row_ref *at, double value, struct write_actions *actions)
{
	int program = at->view->unit->cleaning;

	if (program == NONE)
		return write_actions_refuse(actions, EXCEPTION_NONE,
		                            "the unit has no cleaning program");
	return write_actions_add(actions, (struct write_action){ WRITE_CLEAN, program });
}
