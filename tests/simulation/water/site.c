#include "site.h"

#include <math.h>

static int some(struct dice *dice, int least, int most)
{
	return least + dice_below(dice, most - least + 1);
}

static int maybe(struct dice *dice, int odds, int least, int most)
{
	return dice_one_in(dice, odds) ? some(dice, least, most) : 0;
}

static double tenths(struct dice *dice, int least, int most)
{
	return some(dice, least, most) / 10.0;
}

static void choose_relays(struct site *site, struct dice *dice)
{
	struct site_relay *aerator = &site->aerator, *pump = &site->pump;

	aerator->on = tenths(dice, 10, (int)(10 * HIGHEST_AERATOR_ON_MG_L));
	aerator->off = aerator->on + tenths(dice, 5, 12);
	aerator->on_delay_s = maybe(dice, 3, 5, 60);
	aerator->min_on_s = some(dice, 60, 600);
	aerator->min_off_s = some(dice, 60, 600);

	pump->on = tenths(dice, 65, 69);
	pump->off = pump->on + tenths(dice, 3, 5);
	pump->on_delay_s = maybe(dice, 3, 2, 20);
	pump->min_on_s = maybe(dice, 3, 2, 15);
	pump->min_off_s = maybe(dice, 2, 5, 45);
	pump->max_on_s = some(dice, 480, 1800);
	/* The tank takes about 13 hours a day. */
	pump->max_per_day_s = maybe(dice, 3, 8 * 3600, 14 * 3600);
}

void site_choose(struct site *site, struct dice *dice)
{
	static const int polls_s[] = { 1, 2, 2, 3, 5, 5 }, dampenings_s[] = { 0, 8, 32 };

	*site = (struct site){ .probe_count = WATERS };
	site->poll_s = polls_s[dice_below(dice, ARRAY_SIZE(polls_s))];
	site->blower = dice_between(dice, 0.8, 1);
	site->has_redox = dice_one_in(dice, 3);
	site->has_low_alarm = dice_one_in(dice, 4);
	site->has_clock_battery = dice_one_in(dice, 2);
	for (int i = 0; i < WATERS; i++) {
		struct site_probe *probe = &site->probes[i];

		probe->dampening_s = dampenings_s[dice_below(dice, ARRAY_SIZE(dampenings_s))];
		/* Left out, it only asks for maintenance, and a basin cannot wait for that. */
		probe->frozen_after_s = maybe(dice, i == OXYGEN ? 1 : 2, 900, 3600);
		probe->measure_given = dice_one_in(dice, 2);
		probe->serial_given = dice_one_in(dice, 2);
	}
	choose_relays(site, dice);
}

void site_choose_alarms(struct site *site, struct dice *dice)
{
	for (int i = 0; i < WATERS; i++)
		site->limits[i] = (struct site_limit){
			.below = NAN,
			.above = NAN,
			.deadband = dice_one_in(dice, 3) ? NAN : tenths(dice, 2, 3),
			.delay_s = dice_one_in(dice, 5) ? 0 : some(dice, 10, 300),
			.latch = dice_one_in(dice, 4),
		};
	/* With it, aquad refuses some offsets that would else put the aerator to the test. */
	if (!dice_one_in(dice, 4))
		site->limits[OXYGEN].below = fmax(site->aerator.on - tenths(dice, 1, 8), 0.6);
	site->limits[ACIDITY].below = site->pump.on - tenths(dice, 2, 6);
	site->limits[ACIDITY].above = site->pump.off + tenths(dice, 2, 8);
	site->repeat_s = maybe(dice, 2, 300, 3600);
}

void site_choose_gains(struct site *site, struct dice *dice, int water)
{
	struct site_loop *loop = &site->loops[water];

	if (water == ACIDITY) {
		loop->gain = some(dice, 15, 50);
		loop->lower_gain = site->two_sided ? maybe(dice, 2, 15, 50) : 0;
		loop->integral_s = some(dice, 120, 300);
	} else {
		loop->gain = some(dice, 7, 25);
		loop->integral_s = some(dice, 170, site->stages ? 600 : 400);
	}
	loop->derivative_s = maybe(dice, 3, 5, water == ACIDITY ? 15 : 100);
	loop->filter_s = maybe(dice, 2, 2, 10);
}

/* For the basin, `on` stays as the level under which it must have air. */
void site_choose_set_point(struct site *site, struct dice *dice, int water)
{
	site->loops[water].set_point = water == OXYGEN ? site->aerator.on + tenths(dice, 5, 10)
	                                               : site->pump.on + tenths(dice, 1, 4);
}

static void choose_air(struct site *site, struct dice *dice, bool staged)
{
	struct site_loop *loop = &site->loops[OXYGEN];

	site->stages = staged ? 2 + dice_below(dice, 2) : 0;
	loop->min = staged ? 0 : maybe(dice, 2, 5, 10);
	loop->on_fault = maybe(dice, 2, 60, 90);
	loop->slew = maybe(dice, 3, 1, 5);
}

static void choose_pulses(struct site *site, struct dice *dice, bool two_sided)
{
	struct site_relay *pump = &site->pump;

	site->two_sided = two_sided;
	site->period_s = some(dice, 15, 40);
	site->loops[ACIDITY].neutral_zone = two_sided || dice_one_in(dice, 3) ? 0.1 : 0;
	pump->on_delay_s = 0;
	pump->min_on_s = maybe(dice, 2, 1, LONGEST_PULSE_TIMER_S);
	pump->min_off_s = maybe(dice, 2, 1, LONGEST_PULSE_TIMER_S);
	pump->max_per_day_s = maybe(dice, 2, 6 * 3600, 12 * 3600);
}

static void choose_votes(struct site *site, struct dice *dice, int voters)
{
	site->probe_count = voters * WATERS;
	site->poll_s = 8;
	site->picks[OXYGEN] = site->picks[ACIDITY] = voters == 3 ? SITE_MEDIAN : SITE_MEAN;
	if (voters == 2 && dice_one_in(dice, 2))
		site->picks[OXYGEN] = SITE_LOWEST;
}

/* The divisors share no factor, so each way meets each other within 30 kinds. */
void site_choose_loops(struct site *site, struct dice *dice, long kind)
{
	site->has_loops = true;
	site->poll_s = some(dice, 3, 5);
	choose_air(site, dice, kind % 2 == 0);
	choose_pulses(site, dice, kind % 3 == 2);
	if (kind % 5 == 2 || kind % 5 == 4)
		choose_votes(site, dice, kind % 5 == 2 ? 3 : 2);
	for (int i = 0; i < WATERS; i++) {
		site->probes[i].dampening_s = dice_one_in(dice, 4) ? 8 : 0;
		site_choose_gains(site, dice, i);
		site_choose_set_point(site, dice, i);
	}
}

bool site_has_relay(const struct site *site, int relay)
{
	switch (relay) {
	case AERATOR:
		return !site->has_loops || site->stages > 0;
	case SECOND_STAGE:
	case THIRD_STAGE:
		return site->stages >= 2 + relay - SECOND_STAGE;
	case ACID_PUMP:
		return site->two_sided;
	default:
		return true;
	}
}

const char *site_serial(int probe)
{
	static const char *const serials[PROBES] = {
		"1000", "2000", "1001", "2001", "1002", "2002"
	};

	return serials[probe];
}
