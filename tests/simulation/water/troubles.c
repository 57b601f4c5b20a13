#include "troubles.h"

#include <math.h>

#include "jobs.h"
#include "operators.h"

#define RESTART_US US_PER_S /* the service's RestartSec */

/* Places in troubles[], of those that one trouble brings on by name. */
enum { STALL, FILL, STOPS };

static int64_t in_a_while(struct world *world, double shortest_s, double longest_s)
{
	return world->board.now_us + dice_time(&world->dice, shortest_s, longest_s);
}

static long seconds_until(const struct world *world, int64_t at_us)
{
	return (long)((at_us - world->board.now_us) / US_PER_S);
}

/* It takes effect at the next reload or start. */
static void edit_names(struct world *world)
{
	struct site *site = &world->site;
	int channel = dice_below(&world->dice, WATERS), relay = dice_below(&world->dice, ALARM);
	int which = 1 + dice_below(&world->dice, 3);

	world->counts[RENAMES]++;
	site->channel_names[channel] += which & 1;
	site->relay_names[relay] += which >> 1;
	if (site->has_loops) {
		site->loop_names[channel] += dice_below(&world->dice, 2);
		site->channel_names[VOTES + channel] += dice_below(&world->dice, 2);
	}
	site->reversed = dice_one_in(&world->dice, 2);
	if (which & 1)
		world_note(world, about_probe(channel), "the channel is renamed");
	if (which >> 1)
		world_note(world, relay == AERATOR ? OF_BASIN : OF_TANK, "the relay is renamed");
}

static void reload(struct world *world)
{
	edit_names(world);
	if (controller_is_ready(world->controller))
		controller_reload(world->controller, &world->site);
}

static void cut_power(struct world *world)
{
	struct board *board = &world->board;
	int64_t out_us = dice_time(&world->dice, 1, 2400);

	world->counts[POWER_CUTS]++;
	world->power_failed = true;
	board->booted_us = board->now_us + out_us;
	if (board->now_us < board->stalled_until_us) {
		board->stalled_until_us = board->now_us;
		board->traceless_us = latest(board->traceless_us, board->now_us);
	}
	world->starts_us = board->booted_us + dice_time(&world->dice, 15, 60);
	if (!world->site.has_clock_battery) {
		board->date_lag_us =
			out_us + (board->now_us < board->date_set_us ? board->date_lag_us : 0);
		board->date_set_us = world->starts_us + dice_time(&world->dice, 5, 1200);
	}
	world_note(world, OF_BOTH, "the power fails for %ld s", (long)(out_us / US_PER_S));
}

/* The worst moment: the next start then sees nothing wrong with it. */
static void mend_disk(struct world *world)
{
	struct board *board = &world->board;

	if (board->now_us < latest(board->stalled_until_us, board->full_until_us))
		world_note(world, OF_BOTH, "the disk works again");
	board->stalled_until_us = earliest(board->stalled_until_us, board->now_us);
	board->full_until_us = earliest(board->full_until_us, board->now_us);
	board->traceless_us = earliest(board->traceless_us, board->now_us);
}

static enum stop choose_stop(struct world *world)
{
	int kind = dice_below(&world->dice, 8);

	if (kind == 0)
		return STOP_CLEAN;
	return kind >= 6 ? STOP_POWER_CUT : STOP_CRASH;
}

static void stop(struct world *world)
{
	enum stop how = choose_stop(world);
	bool clean = how == STOP_CLEAN;

	world->stopped_cleanly = clean;
	controller_stop(world->controller, how);
	world->running = false;
	for (int i = 0; i < RELAYS; i++)
		world->tested_until_us[i] =
			earliest(world->tested_until_us[i], world->board.now_us);
	world->starts_us = world->board.now_us + RESTART_US;
	if (how == STOP_POWER_CUT) {
		cut_power(world);
	} else {
		world->counts[clean ? RESTARTS : CRASHES]++;
		world_note(world, OF_BOTH, clean ? "aquad is restarted" : "aquad crashes");
	}
	if (dice_one_in(&world->dice, 3))
		mend_disk(world);
	if (dice_one_in(&world->dice, 8))
		edit_names(world);
}

static void start(struct world *world)
{
	world->running = true;
	world->power_failed = false;
	world->started_us = world->board.now_us;
	world->starts_us = NEVER;
	world_note(world, OF_BOTH, "aquad starts");
	operators_note_start(world);
	controller_start(world->controller, &world->site);
	if (world->stops_to_come > 0)
		world->next_stop_us = in_a_while(world, 0.2, 900);
}

static void begin_stops(struct world *world)
{
	world->stops_to_come = dice_one_in(&world->dice, 2) ? 1 : 2 + dice_below(&world->dice, 10);
	if (world->running)
		world->next_stop_us = world->board.now_us;
}

static void stall_disk(struct world *world)
{
	if (!world->running || world->board.now_us < world->board.stalled_until_us)
		return;
	world->counts[DISK_STALLS]++;
	world->board.stalled_until_us = in_a_while(world, 10, 1800);
	/* A worn card lets one write through, and stalls again. */
	if (dice_one_in(&world->dice, 2))
		world->trouble_due_us[STALL] = world->board.stalled_until_us + US_PER_MS;
	else if (dice_one_in(&world->dice, 2))
		world->trouble_due_us[STOPS] =
			(world->board.now_us + world->board.stalled_until_us) / 2;
	world_note(world, OF_BOTH, "the disk stalls for %ld s",
	           seconds_until(world, world->board.stalled_until_us));
}

static void fill_disk(struct world *world)
{
	if (board_disk_is_full(&world->board))
		return;
	world->counts[FULL_DISKS]++;
	world->board.full_until_us = in_a_while(world, 60, 3 * 3600);
	world->board.read_only = dice_one_in(&world->dice, 3);
	if (world->board.read_only)
		world->board.traceless_us = world->board.full_until_us;
	world_note(world, OF_BOTH, "the disk is %s for %ld s",
	           world->board.read_only ? "read-only" : "full",
	           seconds_until(world, world->board.full_until_us));
}

static bool may_sicken(const struct world *world, int index)
{
	return world_ailment(world, index) == HEALTHY &&
	       !(water_of_probe(index) == ACIDITY && world->jobs[index].asking);
}

static bool sicken(struct world *world, int index, enum ailment ailment, int64_t cured_us)
{
	static const char *const words[] = {
		[UNPLUGGED] = "is unplugged",
		[MUTE] = "is not polled",
		[FLAGGED] = "flags a fault",
		[LOOSE_PLUG] = "has a loose plug",
		[SPIKING] = "sends spikes",
		[WARMING_UP] = "warms up",
		[FROZEN] = "is frozen",
		[ZEROS] = "sends zeros",
		[OTHER_MEASURE] = "is swapped with the other measure's",
		[OTHER_WATER] = "is swapped with one in other water",
	};
	struct probe *probe = &world->probes[index];

	if (!may_sicken(world, index))
		return false;
	probe->ailment = ailment;
	probe->sickened_us = world->board.now_us;
	probe->cured_us = cured_us;
	world_note(world, about_probe(index), "%s %s for %ld s", site_channel_words[index],
	           words[ailment], seconds_until(world, cured_us));
	return true;
}

static int any_probe(struct world *world)
{
	return dice_below(&world->dice, world->site.probe_count);
}

static void glitch(struct world *world)
{
	enum ailment ailment = (enum ailment)(UNPLUGGED + dice_below(&world->dice, WARMING_UP));
	bool lingers = ailment == LOOSE_PLUG || ailment == SPIKING;
	int64_t cured_us = lingers ? in_a_while(world, 600, 7200) : in_a_while(world, 2, 900);

	world->counts[GLITCHES] += sicken(world, any_probe(world), ailment, cured_us);
}

static void freeze(struct world *world)
{
	int64_t cured_us = in_a_while(world, 1200, 3 * 3600);

	world->counts[FROZEN_PROBES] += sicken(world, any_probe(world), FROZEN, cured_us);
}

static void send_zeros(struct world *world)
{
	int64_t cured_us = in_a_while(world, 10, 3600);

	world->counts[ZERO_PROBES] += sicken(world, any_probe(world), ZEROS, cured_us);
}

static void swap(struct world *world)
{
	int64_t cured_us = in_a_while(world, 600, 7200);
	int index = any_probe(world);

	/* Without `serial`, nothing tells such a probe from a replacement. */
	if (world->site.probes[water_of_probe(index)].serial_given &&
	    dice_one_in(&world->dice, 2)) {
		world->counts[SWAPPED_PROBES] += sicken(world, index, OTHER_WATER, cured_us);
	} else if (may_sicken(world, OXYGEN) && may_sicken(world, ACIDITY)) {
		world->counts[SWAPPED_PROBES]++;
		for (int i = 0; i < WATERS; i++)
			sicken(world, i, OTHER_MEASURE, cured_us);
	}
}

static void foul_or_wipe(struct world *world)
{
	struct probe *probe = &world->probes[OXYGEN];
	bool fouls = probe->response == 1;

	world->counts[FOULED_PROBES] += fouls;
	probe->response = fouls ? dice_between(&world->dice, 0.74, 0.95) : 1;
	world_note(world, OF_BASIN, "the probe is %s, and sees %.0f %%", fouls ? "fouled" : "wiped",
	           100 * probe->response);
}

static void weaken_drum(struct world *world)
{
	world->counts[WEAK_DRUMS]++;
	world->drum_strength = dice_between(&world->dice, 0, 0.4);
	world->drum_changed_us = in_a_while(world, 1200, 3 * 3600);
	/* A long dose is when the disk matters most. */
	if (dice_one_in(&world->dice, 2))
		world->trouble_due_us[dice_one_in(&world->dice, 2) ? STALL : FILL] =
			in_a_while(world, 1, 300);
	world_note(world, OF_TANK, "the caustic is too weak for %ld s",
	           seconds_until(world, world->drum_changed_us));
}

/* Now and then all the probes of a vote are seen to together. */
static void begin_job(struct world *world, void (*plan)(struct world *world, int probe))
{
	int index = any_probe(world);
	bool all = site_has_votes(&world->site) && dice_one_in(&world->dice, 3);

	for (int i = water_of_probe(index); i < world->site.probe_count; i += WATERS)
		if ((all || i == index) && job_is_over(&world->jobs[i]))
			plan(world, i);
}

static void hold(struct world *world)
{
	begin_job(world, job_hold);
}

static void calibrate(struct world *world)
{
	begin_job(world, job_calibrate);
}

/* Bad days are made of two troubles at once, so the last few each bring on one of the first. */
static const struct {
	void (*strike)(struct world *world);
	double every_h;
} troubles[] = {
	[STALL] = { stall_disk, 36 },
	[FILL] = { fill_disk, 48 },
	[STOPS] = { begin_stops, 12 },
	{ begin_stops, 12 },
	{ glitch, 4 },
	{ reload, 24 },
	{ send_zeros, 24 },
	{ swap, 24 },
	{ freeze, 12 },
	{ foul_or_wipe, 12 },
	{ weaken_drum, 12 },
	{ hold, 6 },
	{ calibrate, 4 },
};

#define BROUGHT_ON 6
#define FIRST_TO_BRING_ON 7

_Static_assert(ARRAY_SIZE(troubles) == TROUBLES, "each has a time");

static void schedule(struct world *world, int trouble, int64_t from_us)
{
	double hours = -troubles[trouble].every_h * log(1 - dice_between(&world->dice, 0, 1));

	world->trouble_due_us[trouble] = from_us + (1 + llround(hours * 3600e3)) * US_PER_MS;
}

void troubles_init(struct world *world)
{
	for (int i = 0; i < TROUBLES; i++)
		schedule(world, i, US_PER_HOUR);
	world->next_stop_us = NEVER;
}

static void strike(struct world *world, int trouble)
{
	schedule(world, trouble, world->board.now_us);
	troubles[trouble].strike(world);
	for (int i = 0; trouble >= FIRST_TO_BRING_ON && i < BROUGHT_ON; i++)
		if (dice_one_in(&world->dice, 8))
			world->trouble_due_us[i] = in_a_while(world, 10, 1500);
}

int64_t troubles_strike(struct world *world)
{
	int64_t now_us = world->board.now_us, next_us = NEVER;

	if (now_us >= world->starts_us)
		start(world);
	for (int i = 0; i < TROUBLES; i++)
		if (now_us >= world->trouble_due_us[i])
			strike(world, i);
	if (now_us >= world->next_stop_us) {
		world->next_stop_us = NEVER;
		world->stops_to_come--;
		stop(world);
	}
	for (int i = 0; i < TROUBLES; i++)
		next_us = earliest(next_us, world->trouble_due_us[i]);
	return earliest(next_us, earliest(world->starts_us, world->next_stop_us));
}
