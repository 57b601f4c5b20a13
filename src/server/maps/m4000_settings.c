/* The Model 4000's cleaning, filter, control and calibration registers. */
#include "m4000.h"

#include <math.h>

#include "aquad/core/oxygen.h"

#define MIN_INTERVAL_MIN 5
#define DAMPENING_STEP_S 4
#define NO_PROCEDURE PROCEDURE_COUNT

static const struct conf_entry *cleaning_entry(const struct spot *at)
{
	return &at->view->conf->cleanings[at->index].entry;
}

double m4000_read_jet(const struct spot *at)
{
	return (double)at->cleaning->settings.jet_us / US_PER_S;
}

enum exception m4000_set_jet(const struct spot *at, double value, struct orders *orders)
{
	return orders_set(orders, cleaning_entry(at), "jet", "%gs", value);
}

/* Both "demand" and "off" come out as 0. */
double m4000_read_interval(const struct spot *at)
{
	return (double)at->cleaning->settings.every_us / US_PER_MIN;
}

enum exception m4000_set_interval(const struct spot *at, double value, struct orders *orders)
{
	if (value == 0)
		return orders_set(orders, cleaning_entry(at), "every", "demand");
	if (value < MIN_INTERVAL_MIN)
		return orders_refuse(orders, EXCEPTION_VALUE, "interval takes 0, or at least %d",
		                     MIN_INTERVAL_MIN);
	return orders_set(orders, cleaning_entry(at), "every", "%gmin", value);
}

double m4000_read_recovery(const struct spot *at)
{
	return (double)at->cleaning->settings.recovery_us / US_PER_MIN;
}

enum exception m4000_set_recovery(const struct spot *at, double value, struct orders *orders)
{
	return orders_set(orders, cleaning_entry(at), "recovery", "%gmin", value);
}

double m4000_read_dampening(const struct spot *at)
{
	return (double)at->channel->settings.dampening_us / US_PER_S;
}

enum exception m4000_set_dampening(const struct spot *at, double value, struct orders *orders)
{
	if ((int)value % DAMPENING_STEP_S != 0)
		return orders_refuse(orders, EXCEPTION_VALUE, "dampening takes a multiple of %d",
		                     DAMPENING_STEP_S);
	return orders_set(orders, &at->view->conf->channels[at->index].entry, "dampening", "%g",
	                  value);
}

double m4000_read_mains(const struct spot *at)
{
	return at->view->conf->top.mains_hz == 60;
}

enum exception m4000_set_mains(const struct spot *at, double value, struct orders *orders)
{
	return orders_set(orders, &at->view->conf->top.entry, "mains_hz", value ? "60" : "50");
}

double m4000_read_relay_control(const struct spot *at)
{
	return at->view->unit->relay_control;
}

enum exception m4000_set_relay_control(const struct spot *at, double value, struct orders *orders)
{
	return orders_set(orders, &at->view->unit->entry, "relay_control",
	                  value ? "true" : "false");
}

double m4000_read_analog_control(const struct spot *at)
{
	return at->view->unit->analog_control;
}

enum exception m4000_set_analog_control(const struct spot *at, double value, struct orders *orders)
{
	return orders_set(orders, &at->view->unit->entry, "analog_control",
	                  value ? "true" : "false");
}

enum exception m4000_force_relay(const struct spot *at, double value, struct orders *orders)
{
	if (!at->view->unit->relay_control)
		return orders_refuse(orders, EXCEPTION_FAILURE,
		                     "relay_control (register 0x10) is off");
	return write_relay(at, value, orders);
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

static enum exception calibrate(const struct spot *at, enum procedure for_do,
                                enum procedure for_tss, double value, struct orders *orders)
{
	const struct channel_state *channel = at->channel;
	struct order order = { ORDER_CALIBRATE, at->index, (double)NAN, NO_PROCEDURE };

	if (!at->view->unit->allow_calibration)
		return orders_refuse(orders, EXCEPTION_FAILURE, "allow_calibration is not set");
	if (channel->measure == MEASURE_DO)
		order.procedure = for_do;
	else if (channel->measure == MEASURE_TSS)
		order.procedure = for_tss;

	if (order.procedure == NO_PROCEDURE)
		return orders_refuse(orders, EXCEPTION_FAILURE,
		                     "the Model 4000 has no such calibration for the sensor of %s",
		                     channel->settings.name);
	if (order.procedure == PROCEDURE_REFERENCE || order.procedure == PROCEDURE_SLOPE ||
	    order.procedure == PROCEDURE_SPAN)
		order.value = in_channel_unit(channel, value);
	return orders_add(orders, order);
}

enum exception m4000_reference_or_zero(const struct spot *at, double value, struct orders *orders)
{
	return calibrate(at, PROCEDURE_REFERENCE, PROCEDURE_ZERO, value, orders);
}

enum exception m4000_slope_or_span(const struct spot *at, double value, struct orders *orders)
{
	return calibrate(at, PROCEDURE_SLOPE, PROCEDURE_SPAN, value, orders);
}

enum exception m4000_snapshot(const struct spot *at, double value, struct orders *orders)
{
	return calibrate(at, NO_PROCEDURE, PROCEDURE_SNAPSHOT, value, orders);
}

enum exception m4000_default(const struct spot *at, double value, struct orders *orders)
{
	return calibrate(at, PROCEDURE_DEFAULT, PROCEDURE_DEFAULT_SPAN, value, orders);
}
