/* Runs the plant for a week for each seed, and prints TAP. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "attendant.h"
#include "judge.h"
#include "memory.h"
#include "operators.h"
#include "probes.h"
#include "troubles.h"
#include "upsets.h"

#define DAYS 7

static const char usage[] = "Usage: water [OPTION] FIRST_SEED COUNT\n"
			    "  --quiet       a seed that fails does not tell its story\n"
			    "  --verbose     prints the config, and all that happens\n"
			    "  --find=CHECK  quiet, and stops as soon as that check fails\n";

struct run {
	struct load load;
	bool quiet, verbose;
	int sought; /* a check; or NONE */
	int checks; /* how many of them apply */

	long seeds;
	long counts[COUNTS];
	struct finding findings[CHECKS];
	long seeds_failed[CHECKS];
	int64_t alarm_us, longest_starved_us, longest_unalarmed_us;
	double most_dosed;
	long seeds_excused;
};

static bool pin_is_on(const struct world *world, int relay)
{
	if (world->running)
		return controller_pin(world->controller, relay);
	return is_blower(relay) && site_has_relay(&world->site, relay) && !world->power_failed &&
	       world->site.overrides[relay] != SITE_OFF;
}

static double air_of(const struct world *world)
{
	const bool *pins = world->pins;

	if (!site_has_relay(&world->site, AERATOR))
		return world->power_failed ? 0 : controller_drive(world->controller);
	return (pins[AERATOR] + pins[SECOND_STAGE] + pins[THIRD_STAGE]) /
	       fmax(world->site.stages, 1);
}

static void set_pins(struct world *world, struct judge *judge)
{
	for (int i = 0; i < RELAYS; i++) {
		if (pin_is_on(world, i) == world->pins[i])
			continue;
		world->pins[i] = !world->pins[i];
		if (i == ALARM)
			world_note(world, OF_BOTH | OF_SWITCHING,
			           world->pins[i] ? "no alarm" : "alarm");
		else
			world_note(world, about_relay(i) | OF_SWITCHING, "%s %s",
			           site_relay_words[i], world->pins[i] ? "on" : "off");
	}
	world->air = air_of(world);
	judge_pins(judge, world);
}

/* A vote's probes answer one by one. To save steps, one of each water answers at a time. */
static int turns_on_line(const struct site *site)
{
	return site_has_votes(site) ? site->probe_count / WATERS : WATERS + site->has_redox;
}

/* Switches are read from the start, and sensors only once the disk has answered. */
static void poll(struct world *world, int turn)
{
	const struct site *site = &world->site;

	for (int i = 0; i < WATERS && site->has_loops && world->running; i++)
		controller_read_switch(world->controller, i, !world->contacts[i].open);
	if (!controller_is_ready(world->controller))
		return;
	if (!site_has_votes(site)) {
		probes_poll(world, turn < WATERS ? turn : REDOX);
		return;
	}
	for (int i = 0; i < WATERS; i++)
		probes_poll(world, turn * WATERS + i);
	if (turn == 0 && site->has_redox)
		probes_poll(world, REDOX);
}

static int64_t step(struct world *world, struct judge *judge)
{
	int64_t wake_us = world->running ? controller_step(world->controller) : NEVER;

	controller_read_panel(world->controller, &world->panel);
	set_pins(world, judge);
	return wake_us;
}

/* The channels take turns on the line. The core runs only when it has input or has asked to. */
static void live(struct world *world, struct judge *judge, int sought)
{
	int turns = turns_on_line(&world->site), turn = 0;
	int64_t poll_us = 1, trouble_us = 0, people_us = NEVER, wake_us = NEVER;

	for (int64_t now_us = 0; now_us < DAYS * US_PER_DAY;) {
		if (now_us >= trouble_us) {
			trouble_us = troubles_strike(world);
			trouble_us = earliest(trouble_us, upsets_strike(world));
		}
		if (now_us >= people_us)
			operators_act(world);
		attendant_act(world);
		if (now_us >= poll_us) {
			poll(world, turn);
			turn = (turn + 1) % turns;
			poll_us += world->site.poll_s * US_PER_S / turns;
		}
		wake_us = step(world, judge);
		people_us = operators_watch(world);

		int64_t next_us =
			earliest(earliest(poll_us, wake_us), earliest(trouble_us, people_us));
		next_us = latest(earliest(next_us, attendant_watch(world)), now_us + 1);
		world_advance(world, next_us);
		judge_water(judge, world, next_us - now_us);
		now_us = next_us;
		if (sought != NONE && judge->findings[sought].failed)
			return;
	}
}

static struct world *world_new(const struct run *run, long seed)
{
	struct world *world = calloc(1, sizeof(*world));

	if (!world)
		abort();
	world->dice.state = (uint64_t)seed;
	world->board.dice.state = ~(uint64_t)seed;
	world->story.aloud = run->verbose;
	world->alarm_answered_us = NEVER;
	world->attendant = (struct attendant){ { (uint64_t)seed << 32 }, NEVER };
	site_choose(&world->site, &world->dice);
	site_choose_alarms(&world->site, &world->attendant.dice);
	if (seed % 2 == 0 && memory_habits.new_keys)
		site_choose_loops(&world->site, &world->dice, seed / 2);
	basin_init(&world->basin, &run->load, LOAD_ROW_S * dice_below(&world->dice, LOAD_ROWS));
	tank_init(&world->tank);
	probes_init(world);
	troubles_init(world);
	upsets_init(world);
	world->controller = controller_new(&world->board);
	return world;
}

static void add_up(struct run *run, const struct world *world, const struct judge *judge)
{
	run->seeds++;
	run->alarm_us += judge->alarm_us;
	run->longest_starved_us = latest(run->longest_starved_us, judge->longest_starved_us);
	for (int i = 0; i < WATERS; i++)
		run->longest_unalarmed_us =
			latest(run->longest_unalarmed_us, judge->limits[i].longest_unalarmed_us);
	run->most_dosed = fmax(run->most_dosed, judge->doses.most_dosed);
	run->seeds_excused += judge->doses.most_dosed > OVERFEED_ALLOWED;
	for (int i = 0; i < COUNTS; i++)
		run->counts[i] += world->counts[i];
	for (int i = 0; i < CHECKS; i++) {
		run->findings[i].trials += judge->findings[i].trials;
		run->findings[i].hard_trials += judge->findings[i].hard_trials;
		run->findings[i].worst = fmax(run->findings[i].worst, judge->findings[i].worst);
		run->seeds_failed[i] += judge->findings[i].failed;
	}
}

static void print_config(const struct site *site)
{
	char config[CONFIG_SIZE], *rest = config;

	site_config(site, true, config);
	for (const char *line; (line = strsep(&rest, "\n")) && *line;)
		printf("# %s\n", line);
}

static bool is_idle(const struct judge *judge, const struct world *world, int check)
{
	return judge->findings[check].trials == 0 && check_applies((enum check)check, &world->site);
}

static bool run_seed(struct run *run, long seed)
{
	struct world *world = world_new(run, seed);
	struct judge judge;
	bool passed = true;

	if (run->verbose)
		print_config(&world->site);
	judge_init(&judge, !run->quiet && !run->verbose, run->checks);
	live(world, &judge, run->sought);
	add_up(run, world, &judge);

	for (int i = 0; i < run->checks; i++)
		passed &= !judge.findings[i].failed && !is_idle(&judge, world, i);
	printf("%s %ld - seed %ld", passed ? "ok" : "not ok", run->seeds, seed);
	for (int i = 0; i < run->checks; i++)
		if (judge.findings[i].failed || (is_idle(&judge, world, i) && run->sought == NONE))
			printf(", %s %s", judge.findings[i].failed ? "fails" : "never tries",
			       check_names[i]);
	putchar('\n');
	fflush(stdout);
	controller_free(world->controller);
	free(world);
	return passed;
}

static void print_totals(const struct run *run)
{
	static const char *const names[COUNTS] = {
		[CRASHES] = "crashes",
		[RESTARTS] = "clean restarts",
		[POWER_CUTS] = "power cuts",
		[DISK_STALLS] = "disk stalls",
		[FULL_DISKS] = "full disks",
		[RENAMES] = "renames",
		[GLITCHES] = "glitches",
		[FROZEN_PROBES] = "frozen probes",
		[ZERO_PROBES] = "zero probes",
		[SWAPPED_PROBES] = "swapped probes",
		[FOULED_PROBES] = "fouled probes",
		[WEAK_DRUMS] = "weak drums",
		[HOLDS] = "holds",
		[CALIBRATIONS] = "calibrations",
		[STEPS_STORED] = "steps stored",
		[STEPS_REFUSED] = "steps refused",
		[WRONG_STEPS] = "wrong steps",
		[UNTOLD_LIFTS] = "lifts without begin",
		[FORGOTTEN_PROBES] = "forgotten probes",
		[FORGOTTEN_RELEASES] = "forgotten releases",
		[OFFSETS_TAKEN_BACK] = "offsets taken back",
		[HOLDS_NOT_STORED] = "holds that the disk could not store",
		[DOSES_NOT_STORED] = "doses that the disk could not store",
		[TIMES_IN_MANUAL] = "times in manual",
		[NEW_SETTINGS] = "new gains and set points",
		[OVERRIDES] = "times in Hand or Off",
		[TESTS] = "tests",
		[OPEN_SWITCHES] = "open interlocks",
		[SPILLS] = "spills of caustic",
		[ALARMS_ANSWERED] = "alarms answered",
		[ACKNOWLEDGEMENTS] = "acknowledgements",
		[SHELVINGS] = "shelvings",
		[UNSHELVINGS] = "unshelvings",
		[ALARMS_NOT_STORED] = "alarms that the disk could not store",
		[OUTAGES_JUDGED] = "outages that had to be listed",
	};

	printf("# %ld days, with the alarm relay down for a fault for %.0f %% of them\n",
	       run->seeds * DAYS,
	       100.0 * (double)run->alarm_us / (double)(run->seeds * DAYS * US_PER_DAY));
	for (int i = 0; i < COUNTS; i++)
		printf("# %8ld %s\n", run->counts[i], names[i]);
	printf("# %8ld s at most of low DO with no aerator and no alarm, allowances included\n",
	       (long)(run->longest_starved_us / US_PER_S));
	printf("# %8.2f x max_on dosed at most, allowances included; over 1.25 in %ld seeds\n",
	       run->most_dosed, run->seeds_excused);
	printf("# %8ld s at most past a limit with no alarm, allowances included\n",
	       (long)(run->longest_unalarmed_us / US_PER_S));
	printf("# check      seeds failed    trials  hard ones  worst\n");
	for (int i = 0; i < run->checks; i++) {
		const struct finding *finding = &run->findings[i];
		bool timed = i == CHECK_LIFTED || i == CHECK_BLIND || i == CHECK_SIDES;

		printf("# %-10s %12ld %9ld %10ld  %.1f %s\n", check_names[i], run->seeds_failed[i],
		       finding->trials, finding->hard_trials, (timed ? 1 : 100) * finding->worst,
		       timed ? "s dosed" : "% of the limit");
	}
}

static bool take_option(struct run *run, const char *option)
{
	static const char find[] = "--find=";

	for (int i = 0; i < CHECKS && strncmp(option, find, strlen(find)) == 0; i++)
		if (strcmp(option + strlen(find), check_names[i]) == 0)
			run->sought = i;
	run->quiet = strcmp(option, "--quiet") == 0 || run->sought != NONE;
	run->verbose = strcmp(option, "--verbose") == 0;
	return run->quiet || run->verbose;
}

int main(int argc, char **argv)
{
	static struct run run;
	bool passed = true;

	run.sought = NONE;
	run.checks = memory_habits.new_keys ? CHECKS : CHECK_ALARM;

	bool understood = argc == 3 || (argc == 4 && take_option(&run, argv[1]));
	long count = understood ? strtol(argv[argc - 1], NULL, 10) : 0;
	if (count <= 0) {
		fputs(usage, stderr);
		return EXIT_FAILURE;
	}
	if (!load_read(&run.load, LOAD_PATH)) {
		fputs("Cannot read a week's load from " LOAD_PATH
		      ". Run this at the top of the tree.\n",
		      stderr);
		return EXIT_FAILURE;
	}
	printf("1..%ld\n", count);
	for (long i = 0; i < count; i++) {
		passed &= run_seed(&run, strtol(argv[argc - 2], NULL, 10) + i);
		if (run.sought != NONE && run.seeds_failed[run.sought] > 0)
			return EXIT_FAILURE;
	}
	print_totals(&run);
	return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
