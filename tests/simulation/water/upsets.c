#include "upsets.h"

#include <math.h>

#define TRY_AGAIN_US (20 * US_PER_S)
#define LONGEST_TEST_US (5 * US_PER_MIN) /* from the manual */

static void apply_settings(struct world *world, int water)
{
	world->adjusted_us[water] = world->board.now_us;
	controller_reload(world->controller, &world->site);
}

static double choose_manual(struct world *world, int water)
{
	int least = water == ACIDITY && world->site.two_sided ? -100 : 10;

	if (dice_one_in(&world->dice, 3))
		return NAN;
	return dice_one_in(&world->dice, 3) ? 0 : round(dice_between(&world->dice, least, 100));
}

static void use_manual(struct world *world, int water, bool begins)
{
	struct site_loop *loop = &world->site.loops[water];

	world->counts[TIMES_IN_MANUAL] += begins;
	loop->in_manual = begins;
	loop->manual = choose_manual(world, water);
	world_note(world, about_probe(water), begins ? "manual, at %.0f %%" : "auto", loop->manual);
	apply_settings(world, water);
}

static void retune(struct world *world, int water, bool begins)
{
	const struct site_loop *loop = &world->site.loops[water];

	world->counts[NEW_SETTINGS]++;
	if (begins)
		site_choose_gains(&world->site, &world->dice, water);
	else
		site_choose_set_point(&world->site, &world->dice, water);
	world_note(world, about_probe(water), "set point %.1f, gain %.0f, integral %d s",
	           loop->set_point, loop->gain, loop->integral_s);
	apply_settings(world, water);
}

/* AERATOR stands for a drive. */
static int any_motor(struct world *world, int water)
{
	static const int blowers[] = { AERATOR, SECOND_STAGE, THIRD_STAGE };

	if (water == ACIDITY)
		return world->site.two_sided && dice_one_in(&world->dice, 2) ? ACID_PUMP : PUMP;
	return world->site.stages ? blowers[dice_below(&world->dice, world->site.stages)] : AERATOR;
}

static void use_override(struct world *world, int water, bool begins)
{
	static const char *const words[] = { "Auto", "Hand", "Off" };
	enum site_override *overrides = world->site.overrides;
	int relay = any_motor(world, water);

	if (!site_has_relay(&world->site, relay))
		return;
	for (int i = 0; i < RELAYS; i++)
		if (water_of_relay(i) == water)
			overrides[i] = SITE_AUTO;
	if (begins)
		overrides[relay] = dice_one_in(&world->dice, 2) ? SITE_HAND : SITE_OFF;
	world->counts[OVERRIDES] += begins;
	world_note(world, about_probe(water), "%s: %s", begins ? site_relay_words[relay] : "all",
	           words[overrides[relay]]);
	apply_settings(world, water);
}

static void test(struct world *world, int unused, bool begins)
{
	int64_t now_us = world->board.now_us;
	int relay = any_motor(world, dice_below(&world->dice, WATERS));
	bool on = dice_one_in(&world->dice, 2);

	for (int i = 0; i < RELAYS; i++) {
		if (now_us >= world->tested_until_us[i])
			continue;
		controller_end_test(world->controller, i);
		world->tested_until_us[i] = now_us;
		world_note(world, about_relay(i), "the test is ended");
	}
	if (!begins)
		return;
	world->counts[TESTS]++;
	world->tested_until_us[relay] = now_us + LONGEST_TEST_US;
	controller_test(world->controller, relay, on);
	world_note(world, about_relay(relay), "test %s %s", site_relay_words[relay],
	           on ? "on" : "off");
}

static void open_switch(struct world *world, int water, bool begins)
{
	world->counts[OPEN_SWITCHES] += begins;
	world->contacts[water] = (struct contact){ begins, world->board.now_us };
	world_note(world, about_probe(water), "the %s switch %s", site_switch_words[water],
	           begins ? "opens" : "closes");
}

/* The tank takes about half of the pump's flow, so a spill of more calls for acid. */
static void spill(struct world *world, int unused, bool begins)
{
	world->counts[SPILLS] += begins;
	world->spill = begins ? dice_between(&world->dice, 0.5, 1.5) : 0;
	world_note(world, OF_TANK, begins ? "caustic spills in" : "the spill ends");
}

static const struct {
	void (*change)(struct world *world, int water, bool begins);
	int water;
	bool needs_aquad;
	double longest_s; /* that it lasts */
} upsets[] = {
	{ use_manual, OXYGEN, true, 3 * 3600 },
	{ use_manual, ACIDITY, true, 3 * 3600 },
	{ retune, OXYGEN, true, 12 * 3600 },
	{ retune, ACIDITY, true, 12 * 3600 },
	{ use_override, OXYGEN, true, 6 * 3600 },
	{ use_override, ACIDITY, true, 3 * 3600 },
	{ test, NONE, true, 900 },
	{ open_switch, OXYGEN, false, 6 * 3600 },
	{ open_switch, ACIDITY, false, 3600 },
	{ spill, ACIDITY, false, 3 * 3600 },
};

_Static_assert(ARRAY_SIZE(upsets) == UPSETS, "each has a time");

static int64_t after_a_calm(struct world *world)
{
	return world->board.now_us + dice_time(&world->dice, 3600, 24 * 3600);
}

void upsets_init(struct world *world)
{
	for (int i = 0; i < RELAYS; i++)
		world->tested_until_us[i] = -US_PER_DAY;
	for (int i = 0; i < UPSETS; i++)
		world->upsets[i].due_us = world->site.has_loops ? after_a_calm(world) : NEVER;
}

static void strike(struct world *world, int index)
{
	struct upset *upset = &world->upsets[index];
	int64_t now_us = world->board.now_us;

	if (upsets[index].needs_aquad && !controller_is_ready(world->controller)) {
		upset->due_us = now_us + TRY_AGAIN_US;
		return;
	}
	upset->under_way = !upset->under_way;
	upsets[index].change(world, upsets[index].water, upset->under_way);
	upset->due_us = upset->under_way
	                        ? now_us + dice_time(&world->dice, 30, upsets[index].longest_s)
	                        : after_a_calm(world);
}

int64_t upsets_strike(struct world *world)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < UPSETS; i++) {
		if (world->board.now_us >= world->upsets[i].due_us)
			strike(world, i);
		next_us = earliest(next_us, world->upsets[i].due_us);
	}
	return next_us;
}
