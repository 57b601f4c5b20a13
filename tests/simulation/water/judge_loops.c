#include "judge_loops.h"

#include <math.h>

#include "probes.h"

/* Of an error, this much may be noise and lag. */
#define UNSURE 0.1

/* From the manual, not from the core's headers. */
#define STORED_EVERY_US (5 * US_PER_MIN)
#define LONGEST_AWAY_US US_PER_HOUR

#define SAME_PERCENT 0.1

/*
 * How far the water is under the set point at the least, by what the sound probes sense; negative
 * if it is over. 0 unless they agree, and decide the reading.
 */
static double sure_error(const struct world *world, int water)
{
	const struct site *site = &world->site;
	const struct site_loop *loop = &site->loops[water];
	double lowest = HUGE_VAL, highest = -HUGE_VAL, margin = loop->neutral_zone + UNSURE;
	int sound = 0, others = 0;

	for (int i = water; i < site->probe_count; i += WATERS) {
		if (world_is_sound(world, i)) {
			lowest = fmin(lowest, probes_reading(world, i));
			highest = fmax(highest, probes_reading(world, i));
			sound++;
		} else {
			others += !world_is_held(world, i) || site->picks[water] == SITE_LOWEST;
		}
	}
	if (sound <= others)
		return 0;
	return fmax(loop->set_point - margin - highest, 0) +
	       fmin(loop->set_point + margin - lowest, 0);
}

static bool is_free(const struct world *world, int relay)
{
	return world->site.overrides[relay] == SITE_AUTO && !world_was_tested(world, relay, 0) &&
	       !world_may_be_interlocked(world, relay);
}

/* A stage that is not free leaves the work to the others. */
static bool may_control(const struct world *world, int water, int64_t dt_us)
{
	if (world->site.loops[water].in_manual || world_signals_fault(world) ||
	    world->adjusted_us[water] >= world->board.now_us - dt_us)
		return false;
	if (water == ACIDITY)
		return is_free(world, PUMP) && is_free(world, ACID_PUMP);
	return world->site.stages > 0 || !world_was_tested(world, AERATOR, 0);
}

static bool air_is_at_limit(const struct world *world, double sign)
{
	if (world->site.stages == 0)
		return sign > 0 ? world->air >= 0.99
		                : 100 * world->air <= world->site.loops[OXYGEN].min + 1;
	for (int i = 0; i < RELAYS; i++)
		if (is_blower(i) && site_has_relay(&world->site, i) && is_free(world, i) &&
		    world->pins[i] != (sign > 0))
			return false;
	return true;
}

/* For a whole period. */
static bool pumps_are_at_limit(const struct loop_judge *judge, const struct world *world,
                               double sign)
{
	int64_t since_us = world->board.now_us - world->site.period_s * US_PER_S;

	if (sign > 0)
		return judge->off_us[PUMP] < since_us;
	return world->site.two_sided ? judge->off_us[ACID_PUMP] < since_us
	                             : judge->on_us[PUMP] < since_us;
}

static bool is_at_limit(const struct loop_judge *judge, const struct world *world, int water,
                        double sign)
{
	return water == OXYGEN ? air_is_at_limit(world, sign)
	                       : pumps_are_at_limit(judge, world, sign);
}

/* What the equipment may take to follow the output. */
static double delay_s(const struct site *site, int water)
{
	const struct site_loop *loop = &site->loops[water];
	const struct site_relay *stage = &site->aerator;
	double seen_s = site->probes[water].dampening_s + 2 * site->poll_s + 3 * loop->filter_s;

	if (water == ACIDITY)
		return seen_s + 3 * site->period_s;
	if (site->stages > 0)
		seen_s += stage->on_delay_s + stage->min_on_s + stage->min_off_s;
	return seen_s + loop->derivative_s + (loop->slew > 0 ? 100 / loop->slew : 0);
}

/* In the raising side's percent: the output's range, and what a shrinking error takes back. */
static double travel(const struct site *site, int water, double worst)
{
	const struct site_loop *loop = &site->loops[water];
	double lower = loop->lower_gain > 0 ? 100 * loop->gain / loop->lower_gain : 100;

	return 100 + (water == ACIDITY && site->two_sided ? lower : 0) +
	       loop->gain * (worst + UNSURE);
}

/* After a time out of control, the integral waits while a surplus of oxygen falls. */
static bool surplus_falls(struct loop_judge *judge, const struct world *world)
{
	const struct site_loop *loop = &world->site.loops[OXYGEN];
	const struct card *card = &world->panel.cards[OXYGEN];
	int64_t now_us = world->board.now_us;
	bool was_falling = now_us < judge->surplus_until_us;

	if (!card->in_control || isnan(judge->surplus) ||
	    (was_falling && card->value <= judge->surplus - UNSURE)) {
		judge->surplus = card->in_control ? card->value : (double)NAN;
		judge->surplus_until_us =
			now_us + (2 * loop->integral_s + world->site.poll_s) * US_PER_S;
	}
	if (card->in_control && card->value <= loop->set_point)
		judge->surplus_until_us = 0;
	return now_us < judge->surplus_until_us;
}

bool judge_windup(struct loop_judge *judge, struct finding *finding, struct world *world, int water,
                  int64_t dt_us)
{
	const struct site_loop *loop = &world->site.loops[water];
	struct pull *pull = &judge->pull;
	double error = may_control(world, water, dt_us) ? sure_error(world, water) : 0;
	bool waits = water == OXYGEN && surplus_falls(judge, world) && error < 0;
	double sign = (error > 0) - (error < 0), dt_s = (double)dt_us / US_PER_S;

	for (int i = 0; i < RELAYS; i++)
		(world->pins[i] ? judge->on_us : judge->off_us)[i] = world->board.now_us;
	if (sign == 0 || waits || is_at_limit(judge, world, water, sign)) {
		*pull = (struct pull){ 0 };
		return false;
	}
	if (sign != pull->sign)
		*pull = (struct pull){ sign };
	pull->asked += loop->gain * fabs(error) * dt_s / loop->integral_s;
	pull->worst = fmax(pull->worst, fabs(error));

	double share = pull->asked / travel(&world->site, water, pull->worst);
	finding->trials += share > 0.1 && !pull->tried;
	pull->tried |= share > 0.1;
	finding->hard_trials += share > 0.5 && !pull->hard;
	pull->hard |= share > 0.5;
	/* The derivative rightly eases off while the water is on its way. */
	if (share <= 1 || (loop->derivative_s > 0 && fabs(error) < pull->late_error - UNSURE / 4)) {
		pull->late_s = 0;
		pull->late_error = fabs(error);
		return false;
	}
	pull->late_s += dt_s;
	if (!finding_weigh(finding, pull->late_s / delay_s(&world->site, water), 1))
		return false;
	world_note(world, about_probe(water), "too %s for long, and the output is %.0f %%",
	           sign > 0 ? "low" : "high", world->panel.cards[water].output);
	return true;
}

static void widen(struct span *span, double value)
{
	*span = (struct span){ fmin(span->low, value), fmax(span->high, value) };
}

static bool lies_in(struct span span, double value)
{
	return value >= span.low - SAME_PERCENT && value <= span.high + SAME_PERCENT;
}

/* What an integral has past the loop's limits is neither stored nor resumed from. */
static double within_limits(const struct site *site, int water, double integral)
{
	double least = water == ACIDITY && site->two_sided ? -100 : site->loops[water].min;

	return fmin(fmax(integral, least), 100);
}

static void follow_disk(struct loop_judge *judge, const struct world *world, int water)
{
	const struct site *site = &world->site;
	double integral = within_limits(site, water, world->panel.cards[water].integral);
	int64_t now_us = world->board.now_us;

	widen(&judge->recent, integral);
	if (!world_has_stored(world, latest(judge->noted_us, world->started_us) + STORED_EVERY_US +
	                                     site->poll_s * US_PER_S))
		return;
	judge->older = judge->recent;
	judge->recent = (struct span){ integral, integral };
	judge->stored_us = judge->noted_us;
	judge->noted_us = now_us;
	judge->lost_date = false;
}

static bool is_recalled(const struct loop_judge *judge, const struct world *world, int water)
{
	double integral = within_limits(&world->site, water, world->panel.cards[water].integral);
	bool may_be_old =
		judge->lost_date || world->board.now_us - judge->stored_us >= LONGEST_AWAY_US;

	return lies_in(judge->recent, integral) || lies_in(judge->older, integral) ||
	       (water == ACIDITY && may_be_old && integral == 0);
}

/* Returns what is wrong, or NULL. */
static const char *find_bump(const struct loop_judge *judge, struct finding *finding,
                             const struct world *world, int water)
{
	const struct site_loop *loop = &world->site.loops[water];
	const struct card *card = &world->panel.cards[water], *last = &judge->card;
	bool adjusted = world->adjusted_us[water] == world->board.now_us;

	if (world->board.now_us == 0)
		return NULL;
	if (world->started_us == world->board.now_us) {
		finding->trials++;
		finding->hard_trials++;
		return loop->in_manual || is_recalled(judge, world, water) ? NULL : "integral";
	}
	if (loop->in_manual || loop->set_point != judge->set_point)
		return NULL;
	if (!last->in_control && !judge->in_manual) {
		double moved = within_limits(&world->site, water, card->integral) -
		               within_limits(&world->site, water, last->integral);

		finding->trials += card->in_control;
		return fabs(moved) > SAME_PERCENT ? "integral" : NULL;
	}

	bool same_reading = card->sampled_us == last->sampled_us;
	if (!card->in_control || !last->in_control ||
	    !(same_reading || card->voters != last->voters))
		return NULL;
	/* A probe that has driven the loop to a limit may have lied, so that output is not kept. */
	if (last->at_limit && !adjusted)
		return NULL;
	finding->trials += adjusted || card->voters != last->voters;
	return fabs(card->output - last->output) > SAME_PERCENT ? "output" : NULL;
}

bool judge_bump(struct loop_judge *judge, struct finding *finding, struct world *world, int water)
{
	const struct card *card = &world->panel.cards[water];

	judge->lost_date |= world->board.now_us < world->board.date_set_us;
	if (!world->running)
		return false;

	const char *jumped = find_bump(judge, finding, world, water);
	bool failed = jumped && finding_fail(finding);
	if (failed)
		world_note(world, about_probe(water),
		           "the %s jumps: output %.1f to %.1f %%, integral %.1f to %.1f %%", jumped,
		           judge->card.output, card->output, judge->card.integral, card->integral);
	follow_disk(judge, world, water);
	judge->card = *card;
	judge->set_point = world->site.loops[water].set_point;
	judge->in_manual = world->site.loops[water].in_manual;
	return failed;
}
