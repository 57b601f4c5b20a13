#include "relay_demand.h"

#include <math.h>

#include "aquad/core/analyzer.h"
#include "channel.h"
#include "loop_settings.h"

bool relay_is_remote(const struct relay_settings *settings)
{
	return settings->mode == RELAY_REMOTE ||
	       (settings->mode == RELAY_CLEAN && settings->modbus_control);
}

bool relay_on_at_stop(const struct relay_settings *settings)
{
	return settings->on_stop == FALLBACK_ON && settings->override != OVERRIDE_OFF;
}

static bool follows_set_points(const struct relay_settings *settings)
{
	return settings->mode == RELAY_LOW || settings->mode == RELAY_HIGH;
}

bool relay_has_low_limit(const struct relay_settings *settings)
{
	return settings->mode == RELAY_ALARM && settings->channel != NONE && !isnan(settings->on);
}

bool relay_has_set_points(const struct relay_settings *settings)
{
	return relay_has_low_limit(settings) ||
	       (follows_set_points(settings) && settings->channel != NONE);
}

bool relay_annunciates(const struct relay_settings *settings)
{
	return settings->mode == RELAY_ALARM || settings->mode == RELAY_HORN;
}

enum duty relay_duty(const struct relay_settings *settings, enum measure measure)
{
	if (settings->dosing == DOSING_YES && !relay_annunciates(settings))
		return DUTY_DOSING;
	if (relay_follows_loop(settings))
		return loop_relay_duty(settings, measure);
	if (!follows_set_points(settings) || settings->source != SOURCE_PRIMARY)
		return DUTY_OTHER;
	if (measure == MEASURE_DO && settings->mode == RELAY_LOW)
		return DUTY_AERATOR;
	if (settings->dosing == DOSING_NO)
		return DUTY_OTHER;
	if (measure == MEASURE_UNKNOWN)
		return DUTY_UNKNOWN;
	return measure == MEASURE_PH || measure == MEASURE_ORP || measure == MEASURE_OTHER
	               ? DUTY_DOSING
	               : DUTY_OTHER;
}

static struct relay_demand because(enum relay_cause cause, bool on)
{
	return (struct relay_demand){ on, cause, NEVER };
}

/* For a relay with no reading to go by, being told "off" is the off point. */
static struct relay_demand as_told(bool on)
{
	return (struct relay_demand){ on, CAUSE_MODE, NEVER, .at_off_point = !on };
}

static struct relay_demand stopped(const struct relay *relay)
{
	return because(CAUSE_STOP, relay->state.settings.on_stop == FALLBACK_ON);
}

static struct relay_demand faulted(const struct relay *relay)
{
	enum relay_fallback fallback = relay->state.settings.on_fault;
	/* Nothing keeps a jet blowing, or an alarm quiet, through a fault. */
	bool may_be_on = relay->state.settings.mode != RELAY_CLEAN &&
	                 relay->state.settings.mode != RELAY_ALARM;
	bool on = fallback == FALLBACK_HOLD ? relay->held_on : fallback == FALLBACK_ON;

	return because(CAUSE_FAULT, on && may_be_on);
}

/* Makes the comparisons of a low relay serve a high one. */
static double sign_of(const struct relay_settings *settings)
{
	return settings->mode == RELAY_HIGH ? -1 : 1;
}

bool relay_is_past_set_point(const struct relay_settings *settings, double value, bool was)
{
	double sign = sign_of(settings);

	return sign * value < sign * settings->on || (was && sign * value <= sign * settings->off);
}

static struct relay_demand follow_reading(const struct relay *relay,
                                          const struct channel_state *channel)
{
	const struct relay_settings *settings = &relay->state.settings;
	double value = channel_source(channel, settings->source), sign = sign_of(settings);

	if (isnan(value))
		return faulted(relay);

	struct relay_demand demand =
		because(CAUSE_MODE, relay_is_past_set_point(settings, value, relay->demanded_on));
	/* A reading that sticks at exactly `off` keeps the relay on, and so must keep the count. */
	demand.at_off_point = !demand.on && sign * value >= sign * settings->off &&
	                      channel->hidden_by == HOLD_NONE && !channel_may_mislead(channel);
	return demand;
}

static enum on_hold on_hold_now(const struct relay *relay, const struct channel_state *channel)
{
	if (!channel_held_by_a_person(channel))
		return ON_HOLD_FREEZE;
	if (relay->state.settings.on_hold != ON_HOLD_AUTO)
		return relay->state.settings.on_hold;
	return relay->state.duty == DUTY_DOSING ? ON_HOLD_OFF : ON_HOLD_FREEZE;
}

static struct relay_demand follow_channel(const struct relay *relay,
                                          const struct channel_state *channel)
{
	bool aerates = relay->state.duty == DUTY_AERATOR, doses = relay->state.duty == DUTY_DOSING;

	if (!channel || channel->status == STATUS_DISABLED)
		return stopped(relay);
	if (channel_may_mislead(channel) && (aerates || doses))
		return because(CAUSE_HOLD, aerates);

	enum on_hold on_hold = on_hold_now(relay, channel);
	/* A lifted probe often fails, and on_fault = "on" must not dose for it. */
	if (doses && on_hold == ON_HOLD_OFF)
		return because(CAUSE_HOLD, false);
	if (status_is_fault(channel->status) || channel->faulted_in_hold)
		return faulted(relay);
	if (on_hold != ON_HOLD_FREEZE)
		return because(CAUSE_HOLD, on_hold == ON_HOLD_ON);
	if (channel->status == STATUS_STARTING)
		return aerates && channel_held_by_a_person(channel) ? because(CAUSE_HOLD, true)
		                                                    : stopped(relay);
	return follow_reading(relay, channel);
}

/* With an on_fault of its own, it does not start as its loop does. */
static struct relay_demand start_by_itself(const struct relay *relay,
                                           const struct channel_state *channel)
{
	const struct relay_state *state = &relay->state;
	bool runs = state->duty == DUTY_AERATOR &&
	            (state->settings.on_fault == FALLBACK_ON || channel_held_by_a_person(channel));

	return runs && state->settings.on_stop == FALLBACK_OFF ? because(CAUSE_MODE, true)
	                                                       : stopped(relay);
}

static struct relay_demand as_called(const struct relay *relay, const struct relay_input *input)
{
	bool doses = relay->state.duty == DUTY_DOSING, on = relay->called;
	/* Equipment that the loop has only turned down keeps to its motor timers. */
	bool timed = !doses && input->call.percent > 0;

	switch (input->call.loop->cause) {
	case LOOP_CAUSE_FAULT:
		return because(timed && !on ? CAUSE_MODE : CAUSE_FAULT, on);
	case LOOP_CAUSE_STOP:
		if (timed)
			return because(on && relay->state.on ? CAUSE_STOP : CAUSE_MODE, on);
		return because(on ? CAUSE_FAULT : CAUSE_STOP, on);
	case LOOP_CAUSE_HOLD:
		/* Dosing that was under way goes on at its frozen rate, and none starts. */
		if (doses && relay->state.settings.mode == RELAY_STAGE)
			on &= relay->state.on;
		return because(CAUSE_HOLD, on && !(doses && relay->lapsed));
	default:
		return (struct relay_demand){ on, CAUSE_MODE, NEVER, input->call.reached };
	}
}

static struct relay_demand follow_loop(const struct relay *relay, const struct relay_input *input)
{
	const struct channel_state *channel = input->channel;
	const struct loop_state *loop = input->call.loop;
	bool doses = relay->state.duty == DUTY_DOSING;
	bool fails = status_is_fault(channel->status) || channel->faulted_in_hold;
	/* An aerator's fault level is no level for a relay that doses. */
	bool by_itself = relay->state.settings.own_on_fault || (doses && loop->duty != DUTY_DOSING);
	enum on_hold on_hold = on_hold_now(relay, channel);

	if (doses && (channel_may_mislead(channel) || on_hold == ON_HOLD_OFF))
		return because(CAUSE_HOLD, false);
	if (channel_may_mislead(channel) || (loop->settings.mode == LOOP_MANUAL && !doses))
		return as_called(relay, input);
	if (fails)
		return by_itself ? faulted(relay) : as_called(relay, input);
	if (on_hold != ON_HOLD_FREEZE)
		return because(CAUSE_HOLD, on_hold == ON_HOLD_ON);
	if (channel->status != STATUS_OK && by_itself)
		return start_by_itself(relay, channel);
	return as_called(relay, input);
}

static bool lacks_its_reading(const struct relay_settings *settings,
                              const struct channel_state *channel)
{
	return relay_has_low_limit(settings) && channel->status != STATUS_DISABLED &&
	       (channel->status != STATUS_OK || isnan(channel_source(channel, settings->source)));
}

static struct relay_demand watch_plant(const struct relay *relay, const struct relay_input *input)
{
	if (input->plant != PLANT_WELL)
		return because(input->plant == PLANT_FAULTED ? CAUSE_FAULT : CAUSE_STOP, false);
	if (lacks_its_reading(&relay->state.settings, input->channel))
		return faulted(relay);
	/* Only its own low limit waits for its timers. */
	if (input->alarmed || (input->low_alarm && !relay->tripped))
		return because(CAUSE_ALARM, false);
	return because(CAUSE_MODE, !relay->tripped);
}

static struct relay_demand obey_master(const struct relay *relay, int64_t now_us)
{
	int64_t timeout_us = relay->state.settings.remote_timeout_us;
	int64_t silent_us = timeout_us ? relay->forced_us + timeout_us : NEVER;

	if (now_us >= silent_us)
		return faulted(relay);

	struct relay_demand demand = relay->forced ? as_told(relay->forced_on) : stopped(relay);
	demand.review_us = silent_us;
	return demand;
}

static struct relay_demand mode_demand(const struct relay *relay, const struct relay_input *input,
                                       int64_t now_us)
{
	if (relay_is_remote(&relay->state.settings))
		return obey_master(relay, now_us);

	switch (relay->state.settings.mode) {
	case RELAY_LOW:
	case RELAY_HIGH:
		return follow_channel(relay, input->channel);
	case RELAY_PULSE:
	case RELAY_STAGE:
		return follow_loop(relay, input);
	case RELAY_ALARM:
		return watch_plant(relay, input);
	case RELAY_HORN:
		return because(CAUSE_MODE, input->alarmed);
	case RELAY_CLEAN:
		return as_told(input->jet);
	default:
		return because(CAUSE_MODE, false);
	}
}

static enum fault_reason fault_reason_behind(const struct relay_settings *settings,
                                             const struct channel_state *channel,
                                             const struct relay_demand *demand)
{
	if (demand->cause != CAUSE_FAULT)
		return FAULT_REASON_NONE;
	if (relay_is_remote(settings))
		return FAULT_REASON_REMOTE_TIMEOUT;
	return follows_set_points(settings) && channel->status == STATUS_OK
	               ? FAULT_REASON_NO_TEMPERATURE
	               : FAULT_REASON_NONE;
}

static void apply_override(const struct relay *relay, struct relay_demand *demand)
{
	const struct relay_settings *settings = &relay->state.settings;
	bool hand = settings->override == OVERRIDE_ON;

	if (settings->override == OVERRIDE_AUTO || relay_annunciates(settings))
		return;
	if (hand && (relay->state.duty == DUTY_DOSING || relay->state.duty == DUTY_UNKNOWN)) {
		if (demand->cause != CAUSE_MODE || settings->max_on_us == 0)
			return;
		/* Hand doses on past the off point, so only max_on is left to end it. */
		demand->at_off_point = false;
	}
	demand->on = hand;
	demand->cause = CAUSE_OVERRIDE;
}

static bool would_start_dosing_blind(const struct relay *relay, const struct channel_state *channel,
                                     const struct relay_demand *demand)
{
	bool on_the_reading = demand->cause == CAUSE_MODE || demand->cause == CAUSE_OVERRIDE;

	return relay->state.duty == DUTY_DOSING && channel && channel->hidden_by != HOLD_NONE &&
	       demand->on && on_the_reading && !(relay->state.on && relay->held_on);
}

struct relay_demand relay_demand(struct relay *relay, const struct relay_input *input,
                                 int64_t now_us)
{
	const struct relay_settings *settings = &relay->state.settings;
	bool follows = settings->channel != NONE &&
	               (follows_set_points(settings) || relay_follows_loop(settings));
	const struct channel_state *channel = follows ? input->channel : NULL;

	relay->state.duty = relay_duty(settings, follows ? channel->measure : MEASURE_UNKNOWN);

	struct relay_demand demand = mode_demand(relay, input, now_us);
	relay->state.fault_reason = fault_reason_behind(settings, input->channel, &demand);
	relay->called_for = demand.on && demand.cause != CAUSE_STOP;
	/* The gaps between its pulses are no end of the call. */
	relay->called_for |= settings->mode == RELAY_PULSE && input->call.percent > 0;
	apply_override(relay, &demand);
	/* The two sides of a loop never run together, not even in Hand. */
	demand.on &= relay->state.on || !input->call.opposed;
	return would_start_dosing_blind(relay, channel, &demand) ? because(CAUSE_HOLD, false)
	                                                         : demand;
}
