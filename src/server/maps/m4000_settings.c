/* The Model 4000's cleaning, filter, control and calibration registers. */
#include "m4000.h"

#include <math.h>

#include "aquad/core/oxygen.h"

#define MIN_INTERVAL_MIN 5
#define DAMPENING_STEP_S 4
#define NO_PROCEDURE PROCEDURE_COUNT

static const struct conf_entry *cleaning_entry(const struct row_ref *at)
{
	return &at->view->conf->cleanings[at->index].entry;
}

double m4000_read_jet(const struct row_ref *at)
{
	return (double)at->cleaning->settings.jet_us / US_PER_S;
}

enum exception m4000_set_jet(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set(actions, cleaning_entry(at), "jet", "%gs", value);
}

/* Both "demand" and "off" come out as 0. */
double m4000_read_interval(const struct row_ref *at)
{
	return (double)at->cleaning->settings.every_us / US_PER_MIN;
}

enum exception m4000_set_interval(const struct row_ref *at, double value,
                                  struct write_actions *actions)
{
	if (value == 0)
		return write_actions_set(actions, cleaning_entry(at), "every", "demand");
	if (value < MIN_INTERVAL_MIN)
		return write_actions_refuse(actions, EXCEPTION_VALUE,
		                            "interval takes 0, or at least %d", MIN_INTERVAL_MIN);
	return write_actions_set(actions, cleaning_entry(at), "every", "%gmin", value);
}

double m4000_read_recovery(const struct row_ref *at)
{
	return (double)at->cleaning->settings.recovery_us / US_PER_MIN;
}

enum exception m4000_set_recovery(const struct row_ref *at, double value,
                                  struct write_actions *actions)
{
	return write_actions_set(actions, cleaning_entry(at), "recovery", "%gmin", value);
}

double m4000_read_dampening(const struct row_ref *at)
{
	return (double)at->channel->settings.dampening_us / US_PER_S;
}

enum exception m4000_set_dampening(const struct row_ref *at, double value,
                                   struct write_actions *actions)
{
	if ((int)value % DAMPENING_STEP_S != 0)
		return write_actions_refuse(actions, EXCEPTION_VALUE,
		                            "dampening takes a multiple of %d", DAMPENING_STEP_S);
	return write_actions_set(actions, &at->view->conf->channels[at->index].entry, "dampening",
	                         "%g", value);
}

double m4000_read_mains(const struct row_ref *at)
{
	return at->view->conf->top.mains_hz == 60;
}

enum exception m4000_set_mains(const struct row_ref *at, double value,
                               struct write_actions *actions)
{
	return write_actions_set(actions, &at->view->conf->top.entry, "mains_hz",
	                         value ? "60" : "50");
}

double m4000_read_relay_control(const struct row_ref *at)
{
	return at->view->unit->relay_control;
}

enum exception m4000_set_relay_control(const struct row_ref *at, double value,
                                       struct write_actions *actions)
{
	return write_actions_set(actions, &at->view->unit->entry, "relay_control",
	                         value ? "true" : "false");
}

double m4000_read_analog_control(const struct row_ref *at)
{
	return at->view->unit->analog_control;
}

enum exception m4000_set_analog_control(const struct row_ref *at, double value,
                                        struct write_actions *actions)
{
	return write_actions_set(actions, &at->view->unit->entry, "analog_control",
	                         value ? "true" : "false");
}

enum exception m4000_force_relay(const struct row_ref *at, double value,
                                 struct write_actions *actions)
{
	if (!at->view->unit->relay_control)
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "relay_control (register 0x10) is off");
	return write_relay(at, value, actions);
}

/* The register has DO in mg/L even on a channel that shows saturation. */
static double in_channel_unit(const struct channel_state *channel, double value)
{
	const struct channel_settings *settings = &channel->settings;
	double base = insite_from_register(channel->measure, value);

	if (channel->measure != MEASURE_DO || settings->unit != DO_UNIT_SATURATION)
		return base;
	return 100 * base /
	       oxygen_solubility_mg_l(channel->live.temperature_c, settings->salinity,
	                              settings->pressure_kpa);
}

static enum exception calibrate(const struct row_ref *at, enum procedure for_do,
                                enum procedure for_tss, double value, struct write_actions *actions)
{
	const struct channel_state *channel = at->channel;
	struct write_action action = { WRITE_CALIBRATE, at->index, (double)NAN, NO_PROCEDURE };

	if (!at->view->unit->allow_calibration)
		return write_actions_refuse(actions, EXCEPTION_FAILURE,
		                            "allow_calibration is not set");
	if (channel->measure == MEASURE_DO)
		action.procedure = for_do;
	else if (channel->measure == MEASURE_TSS)
		action.procedure = for_tss;

	if (action.procedure == NO_PROCEDURE)
		return write_actions_refuse(
			actions, EXCEPTION_FAILURE,
			"the Model 4000 has no such calibration for the sensor of %s",
			channel->settings.name);
	if (action.procedure == PROCEDURE_REFERENCE || action.procedure == PROCEDURE_SLOPE ||
	    action.procedure == PROCEDURE_SPAN)
		action.value = in_channel_unit(channel, value);
	return write_actions_add(actions, action);
}

enum exception m4000_reference_or_zero(const struct row_ref *at, double value,
                                       struct write_actions *actions)
{
	return calibrate(at, PROCEDURE_REFERENCE, PROCEDURE_ZERO, value, actions);
}

enum exception m4000_slope_or_span(const struct row_ref *at, double value,
                                   struct write_actions *actions)
{
	return calibrate(at, PROCEDURE_SLOPE, PROCEDURE_SPAN, value, actions);
}

enum exception m4000_snapshot(const struct row_ref *at, double value, struct write_actions *actions)
{
	return calibrate(at, NO_PROCEDURE, PROCEDURE_SNAPSHOT, value, actions);
}

enum exception m4000_default(const struct row_ref *at, double value, struct write_actions *actions)
{
	return calibrate(at, PROCEDURE_DEFAULT, PROCEDURE_DEFAULT_SPAN, value, actions);
}
