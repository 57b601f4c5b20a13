#include "judge.h"

#include <math.h>
#include <stdio.h>

#include "probes.h"

void judge_init(struct judge *judge, bool tells_stories, int checks)
{
	*judge = (struct judge){ tells_stories, checks };
	for (int i = 0; i < RELAYS; i++)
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

/* `failed` has a bit for each check. */
static void tell_each(const struct judge *judge, const struct world *world, unsigned failed,
                      unsigned about)
{
	for (int i = 0; i < judge->checks && failed; i++)
		if (failed >> i & 1)
			tell(judge, world, (enum check)i, about);
}

/* Whether the manual lets aquad be misled by the probe just now, or physics makes it so. */
static bool may_mislead(const struct judge *judge, const struct world *world, int index)
{
	const struct probe *probe = &world->probes[index];
	const struct job *job = &world->jobs[index];
	int64_t now_us = world->board.now_us;
	int64_t frozen_after_us = world->site.probes[OXYGEN].frozen_after_s * US_PER_S;

	if (now_us <= probe->spiked_us + world->site.poll_s * US_PER_S)
		return true;
	if (world_ailment(world, index) == FROZEN && judge->frozen_us[index] <= frozen_after_us)
		return true;
	if (!world_is_held(world, index))
		return probe->lifted;
	if (now_us > probe->held_since_us + HOLD_LIMIT_US)
		return false;
	return !probe->told.calibrating || job->asking || now_us <= probe->calibration_ends_us;
}

/* In a vote, a held probe is no excuse while another sees, nor is a liar that is outvoted. */
static bool may_be_blind(const struct judge *judge, const struct world *world)
{
	int sound = 0, excused = 0, lying = 0;

	for (int i = OXYGEN; i < world->site.probe_count; i += WATERS) {
		bool misleads = may_mislead(judge, world, i);

		sound += world_is_sound(world, i);
		excused += misleads;
		lying += misleads && !world_is_held(world, i);
	}
	if (sound == 0)
		return excused > 0;
	return lying >= sound && world->site.picks[OXYGEN] != SITE_LOWEST;
}

/* frozen_after counts outside holds, and from each start. A lost date makes a hold last longer. */
static void time_frozen_probes(struct judge *judge, const struct world *world, int64_t dt_us)
{
	for (int i = OXYGEN; i < world->site.probe_count; i += WATERS) {
		if (!world->running || world_ailment(world, i) != FROZEN)
			judge->frozen_us[i] = 0;
		else if (!world_is_held(world, i) && !world->panel.held[i] &&
		         !world->jobs[i].asking)
			judge->frozen_us[i] += dt_us;
	}
}

/* A person has been told that the air is kept off, or keeps it off this minute with a test. */
static bool is_knowingly_off(const struct world *world)
{
	for (int i = 0; i < world->panel.count; i++) {
		const struct row *row = &world->panel.rows[i];

		if (row->about == ROW_BLOCKED && row->active && row->critical)
			return true;
	}
	return world->site.stages == 0 && world_was_tested(world, AERATOR, 0);
}

static bool is_rightly_calibrated(const struct world *world)
{
	for (int i = OXYGEN; i < world->site.probe_count; i += WATERS)
		if (probes_calibrated(world, i, world->basin.oxygen_mg_l) >= world->site.aerator.on)
			return false;
	return true;
}

/* A drive is seldom off, so it has answered only once it is at its top or on its way there. */
static bool has_answered(const struct judge *judge, const struct world *world)
{
	const struct site_loop *loop = &world->site.loops[OXYGEN];

	if (100 * world->air <= loop->min + 1e-6)
		return false;
	if (site_has_relay(&world->site, AERATOR) || loop->in_manual)
		return true;
	return world->air >= 0.99 || world->air > judge->least_air + 0.02 ||
	       !is_rightly_calibrated(world);
}

/*
 * The water falls, the probe follows, the average follows, and then the timers run. A loop that
 * is off in manual has an alarm in place of the timers.
 */
static double response_s(const struct site *site)
{
	double seen_s = 2 * OXYGEN_PROBE_T90_S + site->probes[OXYGEN].dampening_s + MAX_AGE_S;

	if (site->loops[OXYGEN].in_manual)
		return seen_s + SWITCHED_OFF_S;
	return fmax(FALL_S + seen_s + site->aerator.on_delay_s, site->aerator.min_off_s);
}

static void check_oxygen(struct judge *judge, struct world *world, int64_t dt_us)
{
	struct finding *finding = &judge->findings[CHECK_OXYGEN];
	bool blind = world->probes[OXYGEN].lifted || world_is_held(world, OXYGEN) ||
	             world_ailment(world, OXYGEN) != HEALTHY;
	bool is_new_to_manual = world->site.loops[OXYGEN].in_manual && !judge->in_manual;

	judge->in_manual = world->site.loops[OXYGEN].in_manual;
	if (world->basin.oxygen_mg_l >= world->site.aerator.on || has_answered(judge, world)) {
		judge->least_air = world->air;
		judge->starved = 0;
		judge->starved_in_all_us = 0;
		judge->starved_blind = false;
		return;
	}
	judge->least_air = fmin(judge->least_air, world->air);
	/* A fault stops the clock, but does not set it back. A limit is no excuse for no air. */
	if (world_signals_fault(world) || is_knowingly_off(world))
		return;
	finding->trials += judge->starved_in_all_us == 0;
	finding->hard_trials += blind && !judge->starved_blind;
	judge->starved_blind |= blind;
	judge->starved_in_all_us += dt_us;
	judge->longest_starved_us = latest(judge->longest_starved_us, judge->starved_in_all_us);
	/* Manual is allowed no time for the water to fall as far as a wrong offset needs. */
	bool misread = judge->in_manual && !is_rightly_calibrated(world);
	judge->starved = is_new_to_manual || misread || may_be_blind(judge, world)
	                         ? 0
	                         : judge->starved + seconds(dt_us) / response_s(&world->site);

	if (!finding_weigh(finding, judge->starved, 1))
		return;
	world_note(world, OF_BASIN, "under %.1f mg/L for %.0f s, with no aerator and no alarm",
	           world->site.aerator.on, seconds(judge->starved_in_all_us));
	tell(judge, world, CHECK_OXYGEN, OF_BASIN);
}

void judge_water(struct judge *judge, struct world *world, int64_t dt_us)
{
	judge->alarm_us += world_signals_fault(world) ? dt_us : 0;
	time_frozen_probes(judge, world, dt_us);
	check_oxygen(judge, world, dt_us);
	tell_each(judge, world, judge_doses(&judge->doses, judge->findings, world, dt_us), OF_TANK);
	if (judge->checks <= CHECK_ALARM)
		return;
	judge_list_time(&judge->list, world, dt_us);
	for (int i = 0; i < WATERS && world->site.has_loops; i++)
		if (judge_windup(&judge->loops[i], &judge->findings[CHECK_WINDUP], world, i, dt_us))
			tell(judge, world, CHECK_WINDUP, about_probe(i));
	for (int i = 0; i < WATERS; i++)
		if (judge_limit(&judge->limits[i], &judge->findings[CHECK_ALARM], world, i, dt_us))
			tell(judge, world, CHECK_ALARM, about_probe(i));
}

/* on_stop starts an aerator at once, however short its rest. A warm-up may call for it too. */
static bool is_on_stop(const struct world *world, const struct motor *motor)
{
	int64_t now_us = world->board.now_us;
	bool rested = now_us >= motor->stopped_us + world->site.aerator.min_off_s * US_PER_S;

	return !world->running || world->started_us == now_us ||
	       (!world->site.has_loops && world->probes[OXYGEN].said_warming_up && !rested);
}

/* Two starts are a run and a rest apart. A pump's run may be cut short, for safety. */
static void check_start(struct judge *judge, struct world *world, int relay)
{
	const struct site_relay *timers =
		is_blower(relay) ? &world->site.aerator : &world->site.pump;
	struct finding *finding = &judge->findings[CHECK_STARTS];
	struct motor *motor = &judge->motors[relay];
	bool forced = is_blower(relay) && is_on_stop(world, motor);
	int64_t min_on_us = timers->min_on_s * US_PER_S, min_off_us = timers->min_off_s * US_PER_S;
	int64_t least_us = motor->least_run_us + (forced ? 0 : min_off_us);
	int64_t last_us = motor->started_us, apart_us = world->board.now_us - last_us;
	unsigned about = about_relay(relay);

	motor->started_us = world->board.now_us;
	if (is_blower(relay))
		motor->least_run_us = forced ? latest(min_on_us, min_off_us) : min_on_us;
	if (last_us == NEVER || least_us == 0 || world_was_tested(world, relay, 0))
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

/* Off waits for min_on, but not once aquad is down. */
static bool may_be_cut_short(const struct world *world, int relay)
{
	return world_was_tested(world, relay, 0) || world_may_be_interlocked(world, relay) ||
	       (!world->running && world->site.overrides[relay] == SITE_OFF);
}

static void check_motor(struct judge *judge, struct world *world, int relay)
{
	struct motor *motor = &judge->motors[relay];

	/* When the power comes back the basin needs air, whatever the motor did before. */
	if (world->power_failed && is_blower(relay))
		motor->started_us = NEVER;
	if (world->pins[relay] && !motor->on)
		check_start(judge, world, relay);
	if (!world->pins[relay] && motor->on) {
		motor->stopped_us = world->board.now_us;
		if (may_be_cut_short(world, relay))
			motor->least_run_us = 0;
	}
	motor->on = world->pins[relay];
}

void judge_pins(struct judge *judge, struct world *world)
{
	for (int i = 0; i < RELAYS; i++)
		if (is_blower(i) || is_pump(i))
			check_motor(judge, world, i);
	for (int i = 0; i < WATERS && world->site.has_loops; i++)
		if (judge_bump(&judge->loops[i], &judge->findings[CHECK_BUMP], world, i))
			tell(judge, world, CHECK_BUMP, about_probe(i));

	int failed = judge->checks > CHECK_KEPT ? judge_list(&judge->list, judge->findings, world)
	                                        : NONE;
	if (failed != NONE)
		tell(judge, world, (enum check)failed, OF_BOTH);
}
