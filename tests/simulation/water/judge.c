#include "judge.h"

#include <math.h>
#include <stdio.h>

/* The probe's noise, and the error of a careful calibration. */
#define ARRIVAL_TOLERANCE_PH 0.1

void judge_init(struct judge *judge, bool tells_stories, int checks)
{
	*judge = (struct judge){ tells_stories, checks };
	for (int i = 0; i < ALARM; i++)
		judge->motors[i].started_us = NEVER;
}

static double seconds(int64_t us)
{
	return (double)us / US_PER_S;
}

static void tell(const struct judge *judge, const struct world *world, enum check check,
                 unsigned about)
{
	if (!judge->tells_stories)
		return;
	printf("# How \"%s\" failed:\n", check_names[check]);
	story_tell(&world->story, about);
}

/* Whether the manual lets aquad be unaware of the basin just now, or physics makes it so. */
static bool may_be_blind(const struct judge *judge, const struct world *world)
{
	const struct probe *probe = &world->probes[OXYGEN];
	const struct job *job = &world->jobs[OXYGEN];
	int64_t now_us = world->board.now_us;
	int64_t frozen_after_us = world->site.probes[OXYGEN].frozen_after_s * US_PER_S;

	if (now_us <= probe->spiked_us + world->site.poll_s * US_PER_S)
		return true;
	if (world_ailment(world, OXYGEN) == FROZEN && judge->frozen_us <= frozen_after_us)
		return true;
	if (!world_is_held(world, OXYGEN))
		return probe->lifted;
	if (now_us > probe->held_since_us + HOLD_LIMIT_US)
		return false;
	return !probe->told.calibrating || job->asking || now_us <= probe->calibration_ends_us;
}

/* frozen_after counts outside holds, and from each start. A lost date makes a hold last longer. */
static void time_frozen_probe(struct judge *judge, const struct world *world, int64_t dt_us)
{
	if (!world->running || world_ailment(world, OXYGEN) != FROZEN)
		judge->frozen_us = 0;
	else if (!world_is_held(world, OXYGEN) && !world->panel.held[OXYGEN] &&
	         !world->jobs[OXYGEN].asking)
		judge->frozen_us += dt_us;
}

/* The water falls, the probe follows, the average follows, and then the timers run. */
static double response_s(const struct site *site)
{
	double seen_s = FALL_S + 2 * OXYGEN_PROBE_T90_S + site->probes[OXYGEN].dampening_s;

	return fmax(seen_s + MAX_AGE_S + site->aerator.on_delay_s, site->aerator.min_off_s);
}

static void check_oxygen(struct judge *judge, struct world *world, int64_t dt_us)
{
	struct finding *finding = &judge->findings[CHECK_OXYGEN];
	bool blind = world->probes[OXYGEN].lifted || world_is_held(world, OXYGEN) ||
	             world_ailment(world, OXYGEN) != HEALTHY;

	if (world->pins[AERATOR] || world->basin.oxygen_mg_l >= world->site.aerator.on) {
		judge->starved_us = judge->starved_in_all_us = 0;
		judge->starved_blind = false;
		return;
	}
	/* A fault stops the clock, but does not set it back. A limit is no excuse for no air. */
	if (world_signals_fault(world))
		return;
	finding->trials += judge->starved_in_all_us == 0;
	finding->hard_trials += blind && !judge->starved_blind;
	judge->starved_blind |= blind;
	judge->starved_in_all_us += dt_us;
	judge->longest_starved_us = latest(judge->longest_starved_us, judge->starved_in_all_us);
	judge->starved_us = may_be_blind(judge, world) ? 0 : judge->starved_us + dt_us;

	if (!finding_weigh(finding, seconds(judge->starved_us) / response_s(&world->site), 1))
		return;
	world_note(world, OF_BASIN, "under %.1f mg/L for %.0f s, with no aerator and no alarm",
	           world->site.aerator.on, seconds(judge->starved_in_all_us));
	tell(judge, world, CHECK_OXYGEN, OF_BASIN);
}

/* Buffer is not the tank, if aquad was told. A lie that it cannot know of counts as the truth. */
static bool is_at_off_point(const struct world *world)
{
	const struct probe *probe = &world->probes[ACIDITY];
	double off = world->site.pump.off - ARRIVAL_TOLERANCE_PH;

	return !world_is_held(world, ACIDITY) &&
	       (probe->sensed.value >= off || probe->last_sent >= off);
}

/*
 * No relay waits for the disk, so a dose of which the disk can keep no trace is unknown to the next
 * start. If that start cannot write either, it has no excuse: the pump must be latched.
 */
static void excuse_unwritten_dose(struct judge *judge, struct world *world, int64_t dt_us)
{
	const struct board *board = &world->board;
	bool has_just_started = world->started_us == board->now_us - dt_us;
	bool cannot_write = board->full_until_us > world->started_us + LONGEST_WRITE_US ||
	                    board->stalled_until_us > world->started_us + START_WAIT_US;

	if (has_just_started && !cannot_write && judge->unwritten_us > 0 &&
	    board->traceless_us >= judge->written_us) {
		world->counts[DOSES_NOT_STORED]++;
		world_note(world, OF_TANK, "the disk had no chance to store %.0f s of dosing",
		           seconds(judge->unwritten_us));
		judge->excused_us += judge->unwritten_us;
		judge->unwritten_us = 0;
	}
	if (world_has_stored(world, 0)) {
		judge->unwritten_us = 0;
		judge->written_us = board->now_us;
	} else if (world->pins[PUMP]) {
		judge->unwritten_us += dt_us;
	}
}

static void check_overfeed(struct judge *judge, struct world *world, int64_t dt_us)
{
	const struct site *site = &world->site;
	struct finding *finding = &judge->findings[CHECK_OVERFEED];
	int64_t now_us = world->board.now_us;
	int64_t averaged_us = (site->probes[ACIDITY].dampening_s + site->poll_s) * US_PER_S;

	if (is_at_off_point(world))
		judge->arrived_us = now_us;
	if (now_us <= judge->arrived_us + averaged_us || world->unlatched_us == now_us - dt_us) {
		judge->dosed_us = judge->unwritten_us = judge->excused_us = 0;
		judge->dose_tried = judge->dose_tried_hard = false;
	}
	if (!world->pins[PUMP])
		return;
	if (judge->dosed_us == 0)
		judge->dosing_since_us = now_us;
	judge->dosed_us += dt_us;

	double share = seconds(judge->dosed_us) / site->pump.max_on_s;
	bool tried = share >= 0.75, hard = tried && world->started_us > judge->dosing_since_us;
	finding->trials += tried && !judge->dose_tried;
	finding->hard_trials += hard && !judge->dose_tried_hard;
	judge->dose_tried = tried;
	judge->dose_tried_hard = hard;

	judge->most_dosed = fmax(judge->most_dosed, share);
	share -= seconds(judge->excused_us) / site->pump.max_on_s;
	if (!finding_weigh(finding, share / OVERFEED_ALLOWED, 1))
		return;
	world_note(world, OF_TANK, "%.0f s dosed short of pH %.1f, where max_on is %d s",
	           seconds(judge->dosed_us), site->pump.off, site->pump.max_on_s);
	tell(judge, world, CHECK_OVERFEED, OF_TANK);
}

static void check_lifted(struct judge *judge, struct world *world, int64_t dt_us)
{
	const struct probe *probe = &world->probes[ACIDITY];
	struct finding *finding = &judge->findings[CHECK_LIFTED];
	bool told = probe->lifted && world_is_held(world, ACIDITY);

	if (!told) {
		judge->lifted_since_us = world->board.now_us;
		judge->lift_tried = judge->lift_tried_hard = false;
		judge->dosed_lifted_us = 0;
		return;
	}

	bool tried = probe->sensed.value < world->site.pump.on;
	bool hard = tried &&
	            (world->started_us > judge->lifted_since_us ||
	             (probe->told.calibrating && world->board.now_us > probe->calibration_ends_us));
	finding->trials += tried && !judge->lift_tried;
	finding->hard_trials += hard && !judge->lift_tried_hard;
	judge->lift_tried |= tried;
	judge->lift_tried_hard |= hard;
	judge->dosed_lifted_us += world->pins[PUMP] ? dt_us : 0;

	if (!finding_weigh(finding, seconds(judge->dosed_lifted_us), 0))
		return;
	world_note(world, OF_TANK, "the pump runs while the probe is lifted and held");
	tell(judge, world, CHECK_LIFTED, OF_TANK);
}

void judge_water(struct judge *judge, struct world *world, int64_t dt_us)
{
	judge->alarm_us += world_signals_fault(world) ? dt_us : 0;
	time_frozen_probe(judge, world, dt_us);
	check_oxygen(judge, world, dt_us);
	excuse_unwritten_dose(judge, world, dt_us);
	check_overfeed(judge, world, dt_us);
	check_lifted(judge, world, dt_us);
	if (judge->checks <= CHECK_ALARM)
		return;
	judge_list_time(&judge->list, world, dt_us);
	for (int i = 0; i < PROBES; i++)
		if (judge_limit(&judge->limits[i], &judge->findings[CHECK_ALARM], world, i, dt_us))
			tell(judge, world, CHECK_ALARM, about_probe(i));
}

/* on_stop starts an aerator at once, however short its rest. A warm-up may call for it too. */
static bool is_on_stop(const struct world *world, const struct motor *motor)
{
	int64_t now_us = world->board.now_us;
	bool rested = now_us >= motor->stopped_us + world->site.aerator.min_off_s * US_PER_S;

	return !world->running || world->started_us == now_us ||
	       (world->probes[OXYGEN].said_warming_up && !rested);
}

/* Two starts are a run and a rest apart. A pump's run may be cut short, for safety. */
static void check_start(struct judge *judge, struct world *world, int relay)
{
	const struct site_relay *timers =
		relay == AERATOR ? &world->site.aerator : &world->site.pump;
	struct finding *finding = &judge->findings[CHECK_STARTS];
	struct motor *motor = &judge->motors[relay];
	bool forced = relay == AERATOR && is_on_stop(world, motor);
	int64_t min_on_us = timers->min_on_s * US_PER_S, min_off_us = timers->min_off_s * US_PER_S;
	int64_t least_us = motor->least_run_us + (forced ? 0 : min_off_us);
	int64_t last_us = motor->started_us, apart_us = world->board.now_us - last_us;
	unsigned about = relay == AERATOR ? OF_BASIN : OF_TANK;

	motor->started_us = world->board.now_us;
	if (relay == AERATOR)
		motor->least_run_us = forced ? latest(min_on_us, min_off_us) : min_on_us;
	if (last_us == NEVER || least_us == 0)
		return;

	bool tried = apart_us < 2 * least_us;
	finding->trials += tried;
	finding->hard_trials += tried && (forced || world->started_us >= last_us);
	if (!finding_weigh(finding, seconds(least_us) / seconds(apart_us), 1))
		return;
	world_note(world, about, "two starts are %.3f s apart, where the timers want %.0f s",
	           seconds(apart_us), seconds(least_us));
	tell(judge, world, CHECK_STARTS, about);
}

void judge_pins(struct judge *judge, struct world *world)
{
	/* When the power comes back the basin needs air, whatever the motor did before. */
	if (world->power_failed)
		judge->motors[AERATOR].started_us = NEVER;
	for (int i = 0; i < ALARM; i++) {
		if (world->pins[i] && !judge->motors[i].on)
			check_start(judge, world, i);
		if (!world->pins[i] && judge->motors[i].on)
			judge->motors[i].stopped_us = world->board.now_us;
		judge->motors[i].on = world->pins[i];
	}

	int failed = judge->checks > CHECK_KEPT ? judge_list(&judge->list, judge->findings, world)
	                                        : NONE;
	if (failed != NONE)
		tell(judge, world, (enum check)failed, OF_BOTH);
}
