#include "relay.h"

#include <math.h>
#include <string.h>

#include "aquad/core/analyzer.h"
#include "relay_demand.h"

/* Nobody knows what the relay did before the start, so its timers count from now. */
void relay_init(struct relay *relay, const struct relay_settings *settings, int64_t now_us)
{
	bool on = relay_on_at_stop(settings);

	*relay = (struct relay){
		.state = { .settings = *settings,
		           .on = on,
		           .cause = CAUSE_STOP,
		           .blocked_by = NONE,
		           .duty = DUTY_UNKNOWN },
		.switched_us = now_us,
		.started_by_stop = on,
		.demanded_on = on,
		.demanded_us = now_us,
		.held_on = on,
		.worst_of_run = NAN,
		.forced_us = now_us,
		.ran_until_us = now_us,
		.unsaved = overfeed_is_limited(settings),
	};
	overfeed_init(&relay->overfeed, &(struct time_on){ 0 }, now_us);
	pulse_init(&relay->pulse, settings, now_us);
}

static bool is_stored_alike(const struct relay_settings *a, const struct relay_settings *b)
{
	return strcmp(a->name, b->name) == 0 && strcmp(a->pin, b->pin) == 0 &&
	       a->max_on_us == b->max_on_us && a->max_per_day_us == b->max_per_day_us;
}

void relay_configure(struct relay *relay, const struct relay_settings *settings, int64_t now_us)
{
	if (!relay_is_remote(&relay->state.settings)) {
		relay->forced = false;
		relay->forced_us = now_us;
	}
	if (settings->mode != relay->state.settings.mode) {
		relay->tripped = false;
		pulse_init(&relay->pulse, settings, now_us);
	}
	if (settings->on != relay->state.settings.on)
		relay->worst_of_run = NAN;
	relay->unsaved |= !is_stored_alike(settings, &relay->state.settings);
	overfeed_count(&relay->overfeed, &relay->state.settings, now_us);
	relay->state.settings = *settings;
}

void relay_set_latch(struct relay *relay, enum latch latch)
{
	relay->unsaved |= latch != relay->state.latch;
	relay->state.latch = latch;
	relay->state.latched = latch != LATCH_NONE;
}

void relay_release(struct relay *relay)
{
	overfeed_release(&relay->overfeed, &relay->state.settings);
	relay_set_latch(relay, LATCH_NONE);
	relay->unrecorded_us = 0;
	relay->unstorable = false;
}

/* Each restart starts such an aerator whatever min_off says, so its run makes up for that. */
static int64_t shortest_run_us(const struct relay *relay)
{
	const struct relay_settings *settings = &relay->state.settings;
	int64_t run_us = latest(settings->min_on_us, settings->min_off_us);

	if (relay->state.duty != DUTY_AERATOR || !relay->started_by_stop)
		return settings->min_on_us;
	return settings->max_on_us > 0 ? earliest(run_us, settings->max_on_us) : run_us;
}

int64_t relay_rested_us(const struct relay *relay)
{
	return relay->switched_us +
	       (relay->state.on ? shortest_run_us(relay) : relay->state.settings.min_off_us);
}

static bool beats_the_timers(const struct relay *relay, const struct relay_demand *demand)
{
	/* A switch that chatters must not cycle a motor, whatever wants it on. */
	if (demand->cause == CAUSE_STOP)
		return !(demand->on && relay->interlocked);
	if (demand->cause == CAUSE_ALARM)
		return true;
	return !demand->on && (demand->cause == CAUSE_FAULT ||
	                       (demand->cause == CAUSE_HOLD && relay->state.duty == DUTY_DOSING));
}

/* The earliest time at which the timers let the relay follow the demand. */
static int64_t free_at_us(const struct relay *relay, const struct relay_demand *demand)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (beats_the_timers(relay, demand))
		return 0;

	int64_t rested_us = relay_rested_us(relay);
	int64_t delay_us = demand->on ? settings->on_delay_us : settings->off_delay_us;
	return demand->cause == CAUSE_MODE ? latest(rested_us, relay->demanded_us + delay_us)
	                                   : rested_us;
}

static void apply_timers(struct relay *relay, struct relay_demand *demand, int64_t now_us)
{
	/* After a fault, a reading between the set points leaves the relay as the fault did. */
	if (demand->cause != CAUSE_MODE || demand->on != relay->demanded_on ||
	    relay->state.cause == CAUSE_INTERLOCK)
		relay->demanded_us = now_us;
	relay->demanded_on = demand->on;

	int64_t free_us = free_at_us(relay, demand);
	if (demand->on == relay->state.on || now_us >= free_us)
		return;
	demand->on = relay->state.on;
	demand->review_us = earliest(demand->review_us, free_us);
	if (demand->cause != CAUSE_FAULT)
		demand->cause = CAUSE_TIMER;
}

/*
 * An input that has yet to be read starts nothing, and stops only dosing. The rest ran without it
 * a moment ago, and would otherwise be cycled by each restart.
 */
static void check_interlocks(struct relay *relay, struct contacts contacts)
{
	const struct index_list *interlocks = &relay->state.settings.interlocks;
	bool runs_on = relay->state.on && relay->state.duty != DUTY_DOSING;
	uint32_t permitted = contacts.on | (runs_on ? contacts.starting : 0);

	relay->all_interlocks_on = !(index_list_bits(interlocks) & ~contacts.on);
	relay->interlocked |= !relay->all_interlocks_on;
	relay->state.blocked_by = NONE;
	for (int i = 0; i < interlocks->count && relay->state.blocked_by == NONE; i++)
		if (!(permitted >> interlocks->items[i] & 1))
			relay->state.blocked_by = interlocks->items[i];
}

void relay_prepare(struct relay *relay, struct contacts contacts, int64_t now_us)
{
	if (relay->state.on && relay->state.settings.mode == RELAY_STAGE)
		relay->state.run_us += now_us - relay->ran_until_us;
	relay->ran_until_us = now_us;
	relay->state.testing = now_us < relay->test_until_us;
	check_interlocks(relay, contacts);
}

enum loop_cause relay_obstacle(const struct relay *relay)
{
	const struct relay_state *state = &relay->state;

	if (state->testing)
		return LOOP_CAUSE_TEST;
	if (state->latched)
		return LOOP_CAUSE_OVERFEED;
	if (state->blocked_by != NONE)
		return LOOP_CAUSE_INTERLOCK;
	if (*state->hardware_fault)
		return LOOP_CAUSE_HARDWARE;
	return state->settings.override == OVERRIDE_AUTO ? LOOP_CAUSE_MODE : LOOP_CAUSE_OVERRIDE;
}

static void apply_interlocks(const struct relay *relay, struct relay_demand *demand)
{
	if (relay->state.blocked_by == NONE || (demand->cause == CAUSE_TEST && !demand->on))
		return;
	demand->on = false;
	demand->cause = CAUSE_INTERLOCK;
}

static void apply_overfeed(struct relay *relay, struct relay_demand *demand)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (demand->on && !relay->state.latched)
		relay_set_latch(relay, overfeed_limit_reached(&relay->overfeed, settings));
	if (relay->state.latched)
		*demand = (struct relay_demand){ false, CAUSE_OVERFEED, NEVER };
	else if (demand->on)
		demand->review_us =
			earliest(demand->review_us, overfeed_review_us(&relay->overfeed, settings));
}

/* Under a latch too, since the day's count outlasts a release. */
static void count_unrecorded(struct relay *relay)
{
	if (relay->state.duty == DUTY_UNKNOWN)
		return;
	if (relay->state.duty == DUTY_DOSING) {
		overfeed_add(&relay->overfeed, &relay->state.settings, relay->unrecorded_us);
		if (relay->unstorable && !relay->state.latched)
			relay_set_latch(relay, LATCH_STATE);
	}
	relay->unrecorded_us = 0;
	relay->unstorable = false;
}

/* An "off" may not have arrived. For an aerator, a count that is too high is the danger. */
static void count_run_on(struct relay *relay)
{
	const struct relay_settings *settings = &relay->state.settings;

	if (!relay->may_run_on || !*relay->state.hardware_fault)
		return;
	relay->may_run_on = false;
	if (relay->state.duty != DUTY_AERATOR)
		overfeed_add(&relay->overfeed, settings, overfeed_run_on_us(settings));
}

static void note_what_to_hold(struct relay *relay, const struct relay_demand *demand)
{
	/* What an interlock has stopped comes back in a fault, unless it would dose unseen. */
	if (demand->cause == CAUSE_INTERLOCK)
		relay->held_on = relay->demanded_on && relay->state.duty != DUTY_DOSING;
	/* After a test, min_off may delay the return to what was held. */
	else if (demand->cause != CAUSE_TEST &&
	         (demand->cause != CAUSE_FAULT || demand->on == relay->demanded_on))
		relay->held_on = demand->on;
}

static void follow(struct relay *relay, const struct relay_demand *demand, int64_t now_us)
{
	note_what_to_hold(relay, demand);
	if (demand->on != relay->state.on) {
		relay->state.on = demand->on;
		relay->state.switches++;
		relay->switched_us = now_us;
		relay->started_by_stop = demand->on && demand->cause == CAUSE_STOP;
	}
	relay->state.cause = demand->cause;
	relay->overfeed.counting = demand->on && demand->cause != CAUSE_TEST;
	relay->may_run_on |= relay->overfeed.counting && !*relay->state.hardware_fault;
	relay->state.counted_us = relay->overfeed.time_on.counted_us;
	relay->state.day_us = relay->overfeed.day_us;
}

int64_t relay_step(struct relay *relay, const struct relay_input *input, int64_t now_us)
{
	relay->lapsed = input->call.loop && input->channel->hidden_by != HOLD_NONE &&
	                (relay->lapsed || relay_obstacle(relay) != LOOP_CAUSE_MODE);

	struct relay_demand demand = relay_demand(relay, input, now_us);

	overfeed_count(&relay->overfeed, &relay->state.settings, now_us);
	count_unrecorded(relay);
	count_run_on(relay);
	if (demand.at_off_point)
		relay->overfeed.time_on.counted_us = 0;
	apply_timers(relay, &demand, now_us);
	if (relay->state.testing)
		demand = (struct relay_demand){ relay->test_on &&
			                                (relay->state.on || !input->call.opposed),
			                        CAUSE_TEST, relay->test_until_us };
	apply_interlocks(relay, &demand);
	if (!relay->state.testing)
		apply_overfeed(relay, &demand);
	follow(relay, &demand, now_us);
	relay->interlocked &= !(relay->state.on && relay->all_interlocks_on);
	return demand.review_us;
}
