#include "plant_loops.h"

#include "stages.h"
#include "tuning_step.h"

/* Between one side's stop and the other's start, for a contact to open or a module to be told. */
#define CHANGEOVER_US (100 * US_PER_MS)

static struct relay *relay_on_side(const struct plant *plant, int index, int loop,
                                   enum loop_action side)
{
	struct relay *relay = &plant->relays[index].relay;
	const struct relay_settings *settings = &relay->state.settings;

	return relay_follows_loop(settings) && settings->loop == loop && settings->side == side
	               ? relay
	               : NULL;
}

static const struct output *output_on_side(const struct plant *plant, int index, int loop,
                                           enum loop_action side)
{
	const struct output *output = &plant->outputs[index].output;
	const struct output_settings *settings = &output->state.settings;

	return settings->source == SOURCE_LOOP && settings->loop == loop && settings->side == side
	               ? output
	               : NULL;
}

/* Things of one kind that a side drives. */
struct tally {
	int count, available;
	enum loop_cause obstacle; /* of the first that is not available */
};

static void tally_add(struct tally *tally, enum loop_cause obstacle)
{
	tally->count++;
	tally->available += obstacle == LOOP_CAUSE_MODE;
	if (tally->obstacle == LOOP_CAUSE_MODE)
		tally->obstacle = obstacle;
}

static struct tally tally_relays(const struct plant *plant, int loop, enum loop_action side,
                                 enum relay_mode mode)
{
	struct tally tally = { 0 };
	int in_hand = 0;

	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay *relay = relay_on_side(plant, i, loop, side);

		if (!relay || relay->state.settings.mode != mode)
			continue;
		tally_add(&tally, relay_obstacle(relay));
		in_hand += relay->state.settings.override == OVERRIDE_ON && relay->state.on;
	}
	/* A stage in Hand gives its share, though the loop needs another to act with. */
	if (tally.available > 0)
		tally.available += in_hand;
	return tally;
}

static struct tally tally_outputs(const struct plant *plant, int loop, enum loop_action side,
                                  int64_t now_us)
{
	struct tally tally = { 0 };

	for (int i = 0; i < plant->output_count; i++) {
		const struct output *output = output_on_side(plant, i, loop, side);

		if (output)
			tally_add(&tally, output_obstacle(output, now_us));
	}
	return tally;
}

static enum loop_action other_side(enum loop_action side)
{
	return side == ACTION_RAISE ? ACTION_LOWER : ACTION_RAISE;
}

/* What runs the other side against the loop, which keeps this side off meanwhile. */
static enum loop_cause opposition(const struct plant *plant, int loop, enum loop_action side,
                                  int64_t now_us)
{
	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay *relay = relay_on_side(plant, i, loop, other_side(side));

		if (relay && (relay->state.testing ? relay->test_on : relay->state.on) &&
		    relay_obstacle(relay) != LOOP_CAUSE_MODE)
			return relay_obstacle(relay);
	}
	for (int i = 0; i < plant->output_count; i++) {
		const struct output *output = output_on_side(plant, i, loop, other_side(side));

		if (output && output_obstacle(output, now_us) == LOOP_CAUSE_TEST)
			return LOOP_CAUSE_TEST;
	}
	return LOOP_CAUSE_MODE;
}

/*
 * Nobody knows whether an output is a drive or a recorder, nor whether a relay enables a pump. So
 * dosing waits for its weakest kind, and the rest goes on with its strongest.
 */
static struct loop_reach reach_of(const struct plant *plant, int loop, enum loop_action side,
                                  int64_t now_us)
{
	const struct tally kinds[] = { tally_relays(plant, loop, side, RELAY_STAGE),
		                       tally_relays(plant, loop, side, RELAY_PULSE),
		                       tally_outputs(plant, loop, side, now_us) };
	bool doses = plant->loops[loop].loop.state.duty == DUTY_DOSING;
	struct loop_reach reach = { NAN, opposition(plant, loop, side, now_us) };

	if (reach.cause != LOOP_CAUSE_MODE)
		return (struct loop_reach){ 0, reach.cause };
	for (const struct tally *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++) {
		if (kind->count == 0)
			continue;

		double percent = kind == kinds ? 100.0 * kind->available / kind->count
		                               : 100.0 * (kind->available > 0);
		if (isnan(reach.percent) ||
		    (doses ? percent < reach.percent : percent > reach.percent))
			reach = (struct loop_reach){ percent, kind->obstacle };
	}
	/* Only a relay that is parked, with mode "off", leaves a side with nothing. */
	return isnan(reach.percent) ? (struct loop_reach){ 0, LOOP_CAUSE_OVERRIDE } : reach;
}

/* When the other side's relays will have been off for long enough; NEVER while one is on. */
static int64_t unopposed_us(const struct plant *plant, int loop, enum loop_action side)
{
	int64_t from_us = INT64_MIN;

	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay *relay = relay_on_side(plant, i, loop, other_side(side));

		if (relay)
			from_us = latest(from_us, relay->state.on
			                                  ? NEVER
			                                  : relay->switched_us + CHANGEOVER_US);
	}
	return from_us;
}

struct loop_call plant_loop_call(const struct plant *plant, int loop, enum loop_action side,
                                 int64_t now_us)
{
	const struct loop *own = &plant->loops[loop].loop;
	const struct loop_settings *settings = &own->state.settings;
	bool opposed = now_us < unopposed_us(plant, loop, side) ||
	               opposition(plant, loop, side, now_us) == LOOP_CAUSE_TEST;

	return (struct loop_call){
		&own->state,
		opposed ? 0 : loop_side_percent(settings, side, own->state.output),
		opposed,
		loop_has_reached(own, plant_channel(plant, settings->channel), side),
	};
}

static int64_t call_relays(struct plant *plant, int loop, enum loop_action side, int64_t now_us)
{
	int *wanted = &plant->loops[loop].loop.stages[side];
	double percent = plant_loop_call(plant, loop, side, now_us).percent;
	int64_t next_us = if_later(unopposed_us(plant, loop, side), now_us);
	struct relay *stages[MAX_ENTRIES];
	int count = 0;

	for (int i = 0; i < plant->relay_count; i++) {
		struct relay *relay = relay_on_side(plant, i, loop, side);

		if (relay && relay->state.settings.mode == RELAY_STAGE) {
			stages[count++] = relay;
		} else if (relay) {
			next_us =
				earliest(next_us, pulse_step(&relay->pulse, &relay->state.settings,
			                                     percent, now_us));
			relay->called = relay->pulse.on;
		}
	}
	*wanted = stages_wanted(count, percent, *wanted);
	stages_call(stages, count, *wanted, now_us);
	return next_us;
}

int64_t plant_step_loops(struct analyzer *analyzer, int64_t now_us)
{
	struct plant *plant = &analyzer->plant;
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->loop_count; i++) {
		struct loop *loop = &plant->loops[i].loop;
		struct loop_input input = { plant_channel(plant, loop->state.settings.channel) };

		for (enum loop_action side = 0; side < LOOP_SIDES; side++)
			input.reach[side] = reach_of(plant, i, side, now_us);
		next_us = earliest(next_us, tuning_step_loop(analyzer, i, input, now_us));
		for (enum loop_action side = 0; side < LOOP_SIDES; side++)
			next_us = earliest(next_us, call_relays(plant, i, side, now_us));
	}
	return next_us;
}
