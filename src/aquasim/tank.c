#include "tank.h"

#include <math.h>
#include <stdlib.h>

#include "aquad/base/clock.h"

#define LONGEST_STEP_S 1.0
#define SHORTEST_TICK_US (10 * US_PER_MS)
#define LONGEST_TICK_US (100 * US_PER_MS)

/* The water waits for an aquasim that was stopped for longer than this. */
#define LONGEST_GAP_US (10 * US_PER_S)

/* Two equal lags reach 90 % of a step after so many time constants. */
#define T90_PER_TAU 3.89

struct setup {
	struct water water;
	struct hookup hookup;
	int speed; /* simulated seconds in a second */
	double lag_s;
};

struct tank {
	int references;
	struct setup setup;
	const struct process *process;
	struct equipment *equipment;
	sd_event_source *timer;
	int64_t ticked_us;
	double lagged[2]; /* the drive, after each lag */
	double age_s;
	double run_s; /* at full drive */
};

#define AT(field) offsetof(struct setup, field)

static const struct key pace_keys[] = {
	{ "speed", KEY_INTEGER, AT(speed), 1, 3600 },
	{ "lag", KEY_NUMBER, AT(lag_s), 0, 3600 },
	{ 0 },
};

struct tank *tank_new(const struct water *water)
{
	struct tank *tank = malloc(sizeof(*tank));

	if (tank)
		*tank = (struct tank){ .references = 1, .setup.water = *water };
	return tank;
}

struct tank *tank_ref(struct tank *tank)
{
	tank->references++;
	return tank;
}

void tank_unref(struct tank *tank)
{
	if (!tank || --tank->references > 0)
		return;
	sd_event_source_unref(tank->timer);
	equipment_free(tank->equipment);
	free(tank);
}

struct water *tank_water(struct tank *tank)
{
	return &tank->setup.water;
}

const struct key *tank_keys(const struct tank *tank)
{
	return tank && tank->process ? tank->process->keys : NULL;
}

static void step(struct tank *tank, double drive, double step_s)
{
	double lag_s = tank->setup.lag_s;
	double share = lag_s > 0 ? -expm1(-step_s * T90_PER_TAU / lag_s) : 1;

	tank->lagged[0] += share * (drive - tank->lagged[0]);
	tank->lagged[1] += share * (tank->lagged[0] - tank->lagged[1]);
	tank->process->step(&tank->setup.water, tank->lagged[1], tank->age_s, step_s);
	tank->age_s += step_s;
	tank->run_s += drive * step_s;
}

static void arm(struct tank *tank)
{
	int64_t tick_us = US_PER_S / tank->setup.speed;

	timer_arm(tank->timer,
	          tank->ticked_us + earliest(latest(tick_us, SHORTEST_TICK_US), LONGEST_TICK_US));
}

/* By the clock and not by ticks, so that a busy machine does not change the plant's pace. */
static int on_tick(sd_event_source *timer, uint64_t due_us, void *userdata)
{
	struct tank *tank = userdata;
	int64_t now_us = clock_now_us();
	int64_t gap_us = earliest(now_us - tank->ticked_us, LONGEST_GAP_US);
	double passed_s = (double)gap_us / US_PER_S * tank->setup.speed;
	double drive = equipment_mean_drive(tank->equipment, now_us);
	int steps = (int)ceil(passed_s / LONGEST_STEP_S);

	for (int i = 0; i < steps; i++)
		step(tank, drive, passed_s / steps);
	tank->ticked_us = now_us;
	arm(tank);
	return 0;
}

static bool set_up(struct setup *setup, const struct process *process, const char *const *pairs,
                   struct refusal *why)
{
	struct key keys[MAX_KEYS];
	size_t count = keys_append(keys, 0, hookup_keys, AT(hookup));

	count = keys_append(keys, count, pace_keys, 0);
	count = keys_append(keys, count, process->keys, AT(water));
	return keys_set(keys, count, setup, pairs, why);
}

bool tank_run(struct tank *tank, const struct process *process, const struct terminals *terminals,
              const char *const *pairs, sd_event *event_loop, struct refusal *why)
{
	struct setup setup = { tank->setup.water, usual_hookup, .speed = 1 };

	if (!set_up(&setup, process, pairs, why))
		return false;
	if (process->counts_pulses && !terminals->module)
		return refuse(why, "there is no module \"%s\"; add one for the pump",
		              terminals->name);
	if (!tank->timer && timer_new(event_loop, on_tick, tank, &tank->timer) < 0)
		return refuse(why, "out of memory");

	struct equipment *equipment = equipment_new(terminals, &setup.hookup, why);

	if (!equipment)
		return false;
	equipment_free(tank->equipment);
	tank->equipment = equipment;
	tank->process = process;
	tank->setup = setup;
	tank->ticked_us = clock_now_us();
	arm(tank);
	return true;
}

void tank_show(const struct tank *tank, struct text *text)
{
	if (tank && tank->process)
		text_add(text, " drive=%.3f age_s=%.3f run_s=%.3f", 100 * tank->lagged[1],
		         tank->age_s, tank->run_s);
}
