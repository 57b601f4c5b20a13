/* What follows from a loop's settings, for it and for the relays and outputs that it drives. */
#include "loop_settings.h"

static enum duty duty_of(bool raises, enum dosing dosing, enum measure measure)
{
	if (dosing == DOSING_YES)
		return DUTY_DOSING;
	if (raises && measure == MEASURE_DO)
		return DUTY_AERATOR;
	if (dosing == DOSING_NO)
		return DUTY_OTHER;
	return raises && measure == MEASURE_UNKNOWN ? DUTY_UNKNOWN : DUTY_DOSING;
}

enum duty loop_duty(const struct loop_settings *settings, enum measure measure)
{
	return duty_of(settings->action != ACTION_LOWER, settings->dosing, measure);
}

enum duty loop_relay_duty(const struct relay_settings *settings, enum measure measure)
{
	return duty_of(settings->side == ACTION_RAISE, settings->dosing, measure);
}

double loop_min(const struct loop_settings *settings)
{
	if (!isnan(settings->min))
		return settings->min;
	return settings->action == ACTION_BOTH ? -100 : 0;
}

double loop_clamp(const struct loop_settings *settings, double output)
{
	return fmin(fmax(output, loop_min(settings)), settings->max);
}

enum loop_action loop_side_of(const struct loop_settings *settings, double output)
{
	if (settings->action != ACTION_BOTH)
		return settings->action;
	return output < 0 ? ACTION_LOWER : ACTION_RAISE;
}

double loop_side_percent(const struct loop_settings *settings, enum loop_action side, double output)
{
	if (settings->action == ACTION_BOTH && side == ACTION_LOWER)
		output = -output;
	return output > 0 ? output : 0;
}

double loop_fault_level(const struct loop_settings *settings, enum duty duty)
{
	if (isfinite(settings->on_fault))
		return settings->on_fault;
	return duty == DUTY_AERATOR ? settings->max : 0;
}

bool relay_follows_loop(const struct relay_settings *settings)
{
	return settings->mode == RELAY_PULSE || settings->mode == RELAY_STAGE;
}

struct relay_settings relay_on_loop(const struct relay_settings *relay,
                                    const struct loop_settings *loop)
{
	struct relay_settings settings = *relay;

	settings.channel = loop->channel;
	settings.source = SOURCE_PRIMARY;
	settings.on = settings.off = NAN;
	if (loop->action != ACTION_BOTH)
		settings.side = loop->action;
	if (settings.dosing == DOSING_AUTO)
		settings.dosing = loop->dosing;
	/* A loop that goes off takes its relays with it anyway. */
	if (settings.on_hold == ON_HOLD_AUTO && loop->on_hold == ON_HOLD_FREEZE)
		settings.on_hold = ON_HOLD_FREEZE;
	return settings;
}

double loop_stop_percent(const struct loop_settings *settings, enum loop_action side,
                         enum duty duty)
{
	if (duty != DUTY_AERATOR || side != ACTION_RAISE)
		return 0;
	return loop_side_percent(settings, side, loop_fault_level(settings, duty));
}

struct output_settings output_on_loop(const struct output_settings *output,
                                      const struct loop_settings *loop, enum measure measure)
{
	struct output_settings settings = *output;

	settings.channel = loop->channel;
	settings.fallback_channel = NONE;
	if (loop->action != ACTION_BOTH)
		settings.side = loop->action;
	settings.stop_percent = loop_stop_percent(loop, settings.side, loop_duty(loop, measure));
	return settings;
}
