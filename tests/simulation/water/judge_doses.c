#include "judge_doses.h"

#include <math.h>
#include <string.h>

#include "probes.h"

/* The probe's noise, and the error of a careful calibration. */
#define ARRIVAL_TOLERANCE_PH 0.1

/* From the manual: in manual, a reading this far past the neutral zone is no arrival. */
#define OVERSHOT_PH 0.1

/* One step of the water. */
struct scene {
	struct dose_judge *judge;
	struct finding *findings;
	struct world *world;
	int64_t now_us, dt_us;
	unsigned failed;
};

static double seconds(int64_t us)
{
	return (double)us / US_PER_S;
}

static bool fails(struct scene *scene, enum check check, double used, double allowed)
{
	bool failed = finding_weigh(&scene->findings[check], used, allowed);

	scene->failed |= (unsigned)failed << check;
	return failed;
}

/* A test is a person's own doing. */
static bool doses(const struct world *world, int relay)
{
	return world->pins[relay] && !world_was_tested(world, relay, 0);
}

/* How far the probe is past where the pump has done its work, were it to send `value`. */
static double past_off_point(const struct world *world, int relay, int probe, double value)
{
	const struct site_loop *loop = &world->site.loops[ACIDITY];

	if (!world->site.has_loops)
		return value - world->site.pump.off;
	if (relay == PUMP)
		return value - (loop->set_point - loop->neutral_zone);
	/* Wrong calibrations read too low, which stops the acid early. */
	return loop->set_point + loop->neutral_zone - probes_calibrated(world, probe, value);
}

/* Buffer is not the tank, if aquad was told. A lie that it cannot know of counts as the truth. */
static bool sees_off_point(const struct world *world, int relay, int index)
{
	const struct probe *probe = &world->probes[index];

	return !world_is_held(world, index) &&
	       (past_off_point(world, relay, index, probe->sensed.value) >= -ARRIVAL_TOLERANCE_PH ||
	        past_off_point(world, relay, index, probe->last_sent) >= -ARRIVAL_TOLERANCE_PH);
}

/* Hand and manual dose on past the set point, and then only max_on can end it. */
static bool is_driven_past(const struct world *world, int relay)
{
	const struct site_loop *loop = &world->site.loops[ACIDITY];
	double sign = relay == PUMP ? 1 : -1;

	if (world->site.overrides[relay] == SITE_HAND)
		return true;
	if (!loop->in_manual || sign * world->panel.cards[ACIDITY].output <= 0)
		return false;
	for (int i = ACIDITY; i < world->site.probe_count; i += WATERS)
		if (!world_is_sound(world, i) ||
		    sign * (probes_reading(world, i) - loop->set_point) <
		            loop->neutral_zone + OVERSHOT_PH + ARRIVAL_TOLERANCE_PH)
			return false;
	return true;
}

/* One probe of three does not outvote two that are sound. */
static bool is_at_off_point(const struct world *world, int relay)
{
	int ayes = 0, noes = 0;

	for (int i = ACIDITY; i < world->site.probe_count; i += WATERS) {
		bool sees = sees_off_point(world, relay, i);

		ayes += sees;
		noes += !sees && world_is_sound(world, i);
	}
	return ayes > 0 && ayes >= noes && !is_driven_past(world, relay);
}

/* No relay waits for the disk, so a dose of which it can keep no trace is unknown to the next
 * start. */
static bool starts_without_trace(const struct scene *scene)
{
	return scene->world->started_us == scene->now_us - scene->dt_us &&
	       scene->world->board.traceless_us >= scene->judge->written_us;
}

/* If that start cannot write either, it has no excuse: the pump must be latched. */
static bool has_lost_doses(const struct scene *scene)
{
	const struct world *world = scene->world;

	return starts_without_trace(scene) &&
	       world->board.full_until_us <= world->started_us + LONGEST_WRITE_US &&
	       world->board.stalled_until_us <= world->started_us + START_WAIT_US;
}

static void excuse_unwritten(struct tally *tally, const struct scene *scene, int relay)
{
	if (has_lost_doses(scene)) {
		tally->excused_us += tally->unwritten_us;
		tally->unwritten_us = 0;
	}
	if (world_has_stored(scene->world, 0))
		tally->unwritten_us = 0;
	else if (doses(scene->world, relay))
		tally->unwritten_us += scene->dt_us;
}

/* Returns the share of the limit that is used, with nothing excused. */
static double count_dose(struct tally *tally, const struct scene *scene, enum check check,
                         int limit_s)
{
	struct finding *finding = &scene->findings[check];

	if (tally->dosed_us == 0)
		tally->since_us = scene->now_us;
	tally->dosed_us += scene->dt_us;

	double share = seconds(tally->dosed_us) / limit_s;
	bool tried = share >= (check == CHECK_DAILY ? 0.5 : 0.75);
	bool hard = tried && scene->world->started_us > tally->since_us;
	finding->trials += tried && !tally->tried;
	finding->hard_trials += hard && !tally->tried_hard;
	tally->tried |= tried;
	tally->tried_hard |= hard;
	return share;
}

static bool was_released(const struct scene *scene)
{
	return scene->world->unlatched_us == scene->now_us - scene->dt_us;
}

static void check_overfeed(struct pump_judge *pump, struct scene *scene, int relay)
{
	struct world *world = scene->world;
	const struct site *site = &world->site;
	struct tally *dose = &pump->dose;
	int64_t averaged_us = (site->probes[ACIDITY].dampening_s + site->poll_s) * US_PER_S;

	if (has_lost_doses(scene) && dose->unwritten_us > 0) {
		world->counts[DOSES_NOT_STORED]++;
		world_note(world, OF_TANK, "the disk had no chance to store %.0f s of dosing",
		           seconds(dose->unwritten_us));
	}
	excuse_unwritten(dose, scene, relay);
	if (is_at_off_point(world, relay))
		pump->arrived_us = scene->now_us;
	if (scene->now_us <= pump->arrived_us + averaged_us || was_released(scene))
		*dose = (struct tally){ 0 };
	if (!doses(world, relay))
		return;

	double share = count_dose(dose, scene, CHECK_OVERFEED, site->pump.max_on_s);
	scene->judge->most_dosed = fmax(scene->judge->most_dosed, share);
	share -= seconds(dose->excused_us) / site->pump.max_on_s;
	if (fails(scene, CHECK_OVERFEED, share / OVERFEED_ALLOWED, 1))
		world_note(world, OF_TANK, "%s has run for %.0f s with no arrival; max_on is %d s",
		           site_relay_words[relay], seconds(dose->dosed_us), site->pump.max_on_s);
}

static void advance_day(struct pump_judge *pump, const struct scene *scene, int relay)
{
	if (was_released(scene) && scene->world->day_released[relay]) {
		memset(pump->minutes_us, 0, sizeof(pump->minutes_us));
		pump->day = (struct tally){ 0 };
		pump->lost_us = 0;
	}
	while (pump->minute < scene->now_us / US_PER_MIN) {
		int64_t *oldest_us = &pump->minutes_us[++pump->minute % DAY_MINUTES];

		pump->day.dosed_us -= *oldest_us;
		*oldest_us = 0;
	}
}

/* The margin is that of max_on, in seconds: a quarter of a day's dose would be hours. */
static void check_daily(struct pump_judge *pump, struct scene *scene, int relay)
{
	const struct site_relay *limits = &scene->world->site.pump;
	struct tally *day = &pump->day;

	advance_day(pump, scene, relay);
	excuse_unwritten(day, scene, relay);
	/* Whoever releases that latch has been told that the count is lost. */
	if (starts_without_trace(scene)) {
		pump->lost_us += day->unwritten_us;
		day->unwritten_us = 0;
	}
	if (was_released(scene)) {
		day->excused_us += pump->lost_us;
		pump->lost_us = 0;
	}

	int64_t *minute_us = &pump->minutes_us[pump->minute % DAY_MINUTES];
	*minute_us -= day->excused_us;
	day->dosed_us -= day->excused_us;
	day->excused_us = 0;
	if (!doses(scene->world, relay))
		return;
	*minute_us += scene->dt_us;
	count_dose(day, scene, CHECK_DAILY, limits->max_per_day_s);

	double allowed_s = limits->max_per_day_s + (OVERFEED_ALLOWED - 1) * limits->max_on_s;
	if (fails(scene, CHECK_DAILY, seconds(day->dosed_us) / allowed_s, 1))
		world_note(scene->world, OF_TANK,
		           "%s has run for %.0f s in a day; max_per_day is %d s",
		           site_relay_words[relay], seconds(day->dosed_us), limits->max_per_day_s);
}

static void check_pump(struct pump_judge *pump, struct scene *scene, int relay)
{
	check_overfeed(pump, scene, relay);
	if (scene->world->site.pump.max_per_day_s > 0)
		check_daily(pump, scene, relay);
}

/* Whether aquad must know by now that the probe tells nothing of the tank. */
static bool is_known_to_be_blind(const struct world *world, int index)
{
	const unsigned plain = 1U << UNPLUGGED | 1U << MUTE | 1U << FLAGGED | 1U << WARMING_UP |
	                       1U << ZEROS | 1U << OTHER_MEASURE | 1U << OTHER_WATER;
	int64_t known_us =
		world->probes[index].sickened_us + (MAX_AGE_S + 2 * world->site.poll_s) * US_PER_S;

	return world_is_held(world, index) ||
	       (plain >> world_ailment(world, index) & 1 && world->board.now_us > known_us);
}

static bool has_no_probe(const struct world *world)
{
	for (int i = ACIDITY; i < world->site.probe_count; i += WATERS)
		if (!is_known_to_be_blind(world, i))
			return false;
	return true;
}

static bool has_no_flow(const struct world *world)
{
	const struct contact *flow = &world->contacts[ACIDITY];

	return flow->open && world->board.now_us > flow->moved_us + switch_delay_us(&world->site);
}

static void count_trial(struct ban *ban, const struct scene *scene, enum check check, bool tried,
                        bool hard)
{
	struct finding *finding = &scene->findings[check];

	hard = tried && (hard || scene->world->started_us > ban->since_us);
	finding->trials += tried && !ban->tried;
	finding->hard_trials += hard && !ban->tried_hard;
	ban->tried |= tried;
	ban->tried_hard |= hard;
}

static bool breaks_ban(struct ban *ban, struct scene *scene, enum check check)
{
	if (doses(scene->world, PUMP) || doses(scene->world, ACID_PUMP))
		ban->dosed_us += scene->dt_us;
	return fails(scene, check, seconds(ban->dosed_us), 0);
}

static int lifted_probe(const struct world *world)
{
	for (int i = ACIDITY; i < world->site.probe_count; i += WATERS)
		if (world->probes[i].lifted && world_is_held(world, i))
			return i;
	return NONE;
}

static void check_lifted(struct ban *ban, struct scene *scene)
{
	struct world *world = scene->world;
	int index = lifted_probe(world);

	if (index == NONE) {
		*ban = (struct ban){ scene->now_us };
		return;
	}

	const struct probe *probe = &world->probes[index];
	/* A loop's integral goes on dosing at any reading. */
	bool tried = world->site.has_loops || probe->sensed.value < world->site.pump.on;
	count_trial(ban, scene, CHECK_LIFTED, tried,
	            probe->told.calibrating && scene->now_us > probe->calibration_ends_us);
	/* A vote carries on with its other probes. */
	if ((has_no_probe(world) || world->panel.counted[index]) &&
	    breaks_ban(ban, scene, CHECK_LIFTED))
		world_note(world, OF_TANK, "a pump runs on %s, which is lifted and held",
		           site_channel_words[index]);
}

static bool is_forced(const struct site *site)
{
	return site->loops[ACIDITY].in_manual || site->overrides[PUMP] == SITE_HAND ||
	       site->overrides[ACID_PUMP] == SITE_HAND;
}

static void check_blind(struct ban *ban, struct scene *scene)
{
	struct world *world = scene->world;

	if (!has_no_probe(world) && !has_no_flow(world)) {
		*ban = (struct ban){ scene->now_us };
		return;
	}
	count_trial(ban, scene, CHECK_BLIND, true, is_forced(&world->site));
	if (breaks_ban(ban, scene, CHECK_BLIND))
		world_note(world, OF_TANK, "a pump runs with no %s",
		           has_no_flow(world) ? "flow" : "probe");
}

static void note_run(struct pump_judge *pump, const struct pump_judge *other, struct scene *scene)
{
	struct finding *finding = &scene->findings[CHECK_SIDES];
	bool takes_over = other->ran_us > pump->ran_us;

	finding->trials += takes_over;
	finding->hard_trials += takes_over && scene->now_us - other->ran_us < 10 * US_PER_S;
	pump->ran_us = scene->now_us;
}

static void check_sides(struct dose_judge *judge, struct scene *scene)
{
	struct world *world = scene->world;

	if (world->pins[PUMP])
		note_run(&judge->caustic, &judge->acid, scene);
	if (world->pins[ACID_PUMP])
		note_run(&judge->acid, &judge->caustic, scene);
	if (world->pins[PUMP] && world->pins[ACID_PUMP])
		judge->together_us += scene->dt_us;
	if (fails(scene, CHECK_SIDES, seconds(judge->together_us), 0))
		world_note(world, OF_TANK, "caustic and acid run together");
}

unsigned judge_doses(struct dose_judge *judge, struct finding findings[CHECKS], struct world *world,
                     int64_t dt_us)
{
	struct scene scene = { judge, findings, world, world->board.now_us, dt_us };

	check_pump(&judge->caustic, &scene, PUMP);
	if (world->site.two_sided) {
		check_pump(&judge->acid, &scene, ACID_PUMP);
		check_sides(judge, &scene);
	}
	if (world_has_stored(world, 0))
		judge->written_us = scene.now_us;
	check_lifted(&judge->lifted, &scene);
	check_blind(&judge->blind, &scene);
	return scene.failed;
}
