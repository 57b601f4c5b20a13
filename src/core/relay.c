#include "relay.h"

#include <math.h>

#include "aquad/core/analyzer.h"
#include "channel.h"

/* What should happen, and why. */
struct relay_demand {
	bool on;
	enum relay_cause cause;
	int64_t review_us;
};

bool relay_is_remote(const struct relay_settings *settings)
{
	return settings->mode == RELAY_REMOTE ||
	       (settings->mode == RELAY_CLEAN && settings->modbus_control);
}

/* Nobody knows what the relay did before the start, so its timers count from now. */
void relay_init(struct relay *relay, const struct relay_settings *settings, int64_t now_us)
{
	bool on = settings->on_stop == FALLBACK_ON;

	*relay = (struct relay){
		.state = { .settings = *settings, .on = on, .cause = CAUSE_STOP },
		.switched_us = now_us,
		.demanded_on = on,
		.demanded_us = now_us,
		.held_on = on,
		.forced_us = now_us,
	};
}

void relay_configure(struct relay *relay, const struct relay_settings *settings, int64_t now_us)
{
	if (!relay_is_remote(&relay->state.settings)) {
		relay->forced = false;
		relay->forced_us = now_us;
	}
	if (settings->mode != relay->state.settings.mode)
		relay->tripped = false;
	relay->state.settings = *settings;
}

static struct relay_demand by_mode(bool on)
{
	return (struct relay_demand){ on, CAUSE_MODE, NEVER };
}

static struct relay_demand stopped(const struct relay *relay)
{
	return (struct relay_demand){ relay->state.settings.on_stop == FALLBACK_ON, CAUSE_STOP,
		                      NEVER };
}

static struct relay_demand faulted(const struct relay *relay)
{
	enum relay_fallback fallback = relay->state.settings.on_fault;
	/* Nothing keeps a jet blowing, or an alarm quiet, through a fault. */
	bool may_be_on = relay->state.settings.mode != RELAY_CLEAN &&
	                 relay->state.settings.mode != RELAY_ALARM;
	bool on = fallback == FALLBACK_HOLD ? relay->held_on : fallback == FALLBACK_ON;

	return (struct relay_demand){ on && may_be_on, CAUSE_FAULT, NEVER };
}

/* Between the set points, `was` stands. */
static bool past_set_point(const struct relay_settings *settings, double value, bool was)
{
	double sign = settings->mode == RELAY_HIGH ? -1 : 1;

	return sign * value < sign * settings->on || (was && sign * value <= sign * settings->off);
}

static struct relay_demand follow_channel(struct relay *relay, const struct channel_state *channel)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (!channel || channel->status == STATUS_STARTING || channel->status == STATUS_DISABLED)
		return stopped(relay);

	double value = channel_source(channel, settings->source);
	if (channel->status != STATUS_OK || isnan(value))
		return faulted(relay);
	return by_mode(past_set_point(settings, value, relay->demanded_on));
}

static struct relay_demand watch_plant(struct relay *relay, const struct relay_input *input)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (input->plant != PLANT_WELL)
		return (struct relay_demand){
			false, input->plant == PLANT_FAULTED ? CAUSE_FAULT : CAUSE_STOP, NEVER
		};
	if (!input->channel || input->channel->status == STATUS_DISABLED || isnan(settings->on))
		return by_mode(true);

	double value = channel_source(input->channel, settings->source);
	if (input->channel->status != STATUS_OK || isnan(value))
		return faulted(relay);
	relay->tripped = past_set_point(settings, value, relay->tripped);
	return by_mode(!relay->tripped);
}

static struct relay_demand obey_master(const struct relay *relay, int64_t now_us)
{
	int64_t timeout_us = relay->state.settings.remote_timeout_us;
	int64_t silent_us = timeout_us ? relay->forced_us + timeout_us : NEVER;

	if (now_us >= silent_us)
		return faulted(relay);

	struct relay_demand demand = relay->forced ? by_mode(relay->forced_on) : stopped(relay);
	demand.review_us = silent_us;
	return demand;
}

static struct relay_demand mode_demand(struct relay *relay, const struct relay_input *input,
                                       int64_t now_us)
{
	if (relay_is_remote(&relay->state.settings))
		return obey_master(relay, now_us);

	switch (relay->state.settings.mode) {
	case RELAY_LOW:
	case RELAY_HIGH:
		return follow_channel(relay, input->channel);
	case RELAY_ALARM:
		return watch_plant(relay, input);
	default:
		return by_mode(relay->state.settings.mode == RELAY_CLEAN && input->jet);
	}
}

/* The earliest time at which the timers let the relay follow the demand. */
static int64_t free_at_us(const struct relay *relay, const struct relay_demand *demand)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (demand->cause == CAUSE_STOP || (demand->cause == CAUSE_FAULT && !demand->on))
		return 0;

	int64_t rested_us =
		relay->switched_us + (demand->on ? settings->min_off_us : settings->min_on_us);
	int64_t delay_us = demand->on ? settings->on_delay_us : settings->off_delay_us;
	return demand->cause == CAUSE_FAULT ? rested_us
	                                    : latest(rested_us, relay->demanded_us + delay_us);
}

static void apply_timers(struct relay *relay, struct relay_demand *demand, int64_t now_us)
{
	/* After a fault, a reading between the set points leaves the relay as the fault did. */
	if (demand->cause != CAUSE_MODE || demand->on != relay->demanded_on)
		relay->demanded_us = now_us;
	relay->demanded_on = demand->on;

	int64_t free_us = free_at_us(relay, demand);
	if (demand->on == relay->state.on || now_us >= free_us)
		return;
	demand->on = relay->state.on;
	demand->review_us = earliest(demand->review_us, free_us);
	if (demand->cause == CAUSE_MODE)
		demand->cause = CAUSE_TIMER;
}

static void apply_overfeed(struct relay *relay, struct relay_demand *demand, int64_t now_us)
{
	int64_t max_on_us = relay->state.settings.max_on_us;

	if (demand->on && max_on_us > 0) {
		int64_t overfed_us = (relay->state.on ? relay->switched_us : now_us) + max_on_us;
		relay->state.latched |= now_us >= overfed_us;
		demand->review_us = earliest(demand->review_us, overfed_us);
	}
	if (relay->state.latched)
		*demand = (struct relay_demand){ false, CAUSE_OVERFEED, NEVER };
}

static enum fault_reason fault_reason_behind(const struct relay_settings *settings,
                                             const struct channel_state *channel,
                                             const struct relay_demand *demand)
{
	if (relay_is_remote(settings))
		return demand->cause == CAUSE_FAULT ? FAULT_REASON_REMOTE_TIMEOUT
		                                    : FAULT_REASON_NONE;
	if (settings->mode != RELAY_LOW && settings->mode != RELAY_HIGH)
		return FAULT_REASON_NONE;
	return demand->cause == CAUSE_FAULT && channel->status == STATUS_OK
	               ? FAULT_REASON_NO_TEMPERATURE
	               : FAULT_REASON_NONE;
}

int64_t relay_step(struct relay *relay, const struct relay_input *input, int64_t now_us)
{
	struct relay_demand demand = mode_demand(relay, input, now_us);

	relay->state.fault_reason =
		fault_reason_behind(&relay->state.settings, input->channel, &demand);
	apply_timers(relay, &demand, now_us);
	if (now_us < relay->test_until_us)
		demand = (struct relay_demand){ relay->test_on, CAUSE_TEST, relay->test_until_us };
	else
		apply_overfeed(relay, &demand, now_us);

	/* After a test, min_off may delay the return to what was held. */
	if (demand.cause != CAUSE_TEST &&
	    (demand.cause != CAUSE_FAULT || demand.on == relay->demanded_on))
		relay->held_on = demand.on;
	if (demand.on != relay->state.on) {
		relay->state.on = demand.on;
		relay->state.switches++;
		relay->switched_us = now_us;
	}
	relay->state.cause = demand.cause;
	return demand.review_us;
}
