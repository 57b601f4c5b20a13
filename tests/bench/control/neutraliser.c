#include "neutraliser.h"

#include "../../simulation/water/physics.h"
#include "noise.h"

#define SET_POINT 7.0
#define CLOSE_PH 0.2
#define NOISE_PH 0.01

#define PROBE                                                                                      \
	"channels = { tank = { bus = \"line\"; probe = \"any\"; address = 1; measure = \"ph\";"    \
	"  dampening = 0; }; };"

struct neutraliser {
	struct unit *unit;
	struct tank tank;
	struct lag probe;
	struct noise noise;
	double reading;
	bool on;
	int starts;
};

/* In manual the pump is in balance with the first hour's acid. */
static void configure_loop(struct unit *unit, const struct tuner_gains *gains, const char *mode)
{
	unit_configure(unit,
	               PROBE
	               "loops = { ph = { channel = \"tank\"; set_point = 7; action = \"raise\";"
	               "  gain = %f; integral = \"%.1fs\"; derivative = \"%.1fs\";"
	               "  filter = \"%.1fs\"; mode = \"%s\"; manual = 52; }; };"
	               "relays = { pump = { mode = \"pulse\"; loop = \"ph\";"
	               "  period = \"20s\"; }; };",
	               gains->gain, gains->integral_s, gains->derivative_s, gains->filter_s, mode);
}

static void start(struct neutraliser *plant, const struct tuner_gains *gains)
{
	*plant = (struct neutraliser){ unit_new() };
	tank_init(&plant->tank);
	plant->reading = plant->tank.ph;
	lag_init(&plant->probe, plant->reading, PH_PROBE_T90_S, PH_PROBE_DELAY_S);
	noise_init(&plant->noise, 1);
	if (!gains) {
		unit_configure(plant->unit,
		               PROBE "relays = { pump = { mode = \"low\";"
		                     "  channel = \"tank\"; on = 6.9; off = 7.1; }; };");
		return;
	}
	configure_loop(plant->unit, gains, "manual");
	unit_sample(plant->unit, 0, SIGNAL_PH, plant->reading);
	unit_step(plant->unit);
	configure_loop(plant->unit, gains, "auto");
}

/* The relay switches between two samples, when the core asks to be woken. */
static void pass_second(struct neutraliser *plant)
{
	struct unit *unit = plant->unit;
	int64_t end_us = unit->now_us + US_PER_S, on_us = 0;

	unit_sample(unit, 0, SIGNAL_PH, plant->reading);
	while (unit->now_us < end_us) {
		unit_step(unit);

		bool on = analyzer_relay(unit->analyzer, 0)->on;
		int64_t until_us = earliest(unit->wake_us, end_us);

		plant->starts += on && !plant->on;
		plant->on = on;
		on_us += on ? until_us - unit->now_us : 0;
		unit->now_us = until_us;
	}
	tank_step(&plant->tank, (double)on_us / US_PER_S, 1);
	plant->reading =
		lag_step(&plant->probe, plant->tank.ph, 1) + NOISE_PH * noise_next(&plant->noise);
}

struct ph_score neutraliser_score(const struct tuner_gains *gains)
{
	const int seconds = UPSET_HOURS * 3600;
	struct ph_score score = { 0 };
	struct neutraliser plant;

	start(&plant, gains);
	for (int i = 0; i < seconds; i++) {
		pass_second(&plant);

		double error = fabs(plant.tank.ph - SET_POINT);
		score.mean_error += error / seconds;
		score.percent_close += 100.0 * (error <= CLOSE_PH) / seconds;
	}
	score.starts_an_hour = (double)plant.starts / UPSET_HOURS;
	unit_free(plant.unit);
	return score;
}

bool neutraliser_tune(const struct tuner_gains *present, int hour, struct tuner_result *result,
                      struct refusal *why)
{
	struct tuning_request request = { US_PER_HOUR, 6, 1 };
	struct neutraliser plant;

	start(&plant, present);
	for (int i = 0; i < hour * 3600 + 60; i++)
		pass_second(&plant);

	bool tuned =
		analyzer_tuning_start(plant.unit->analyzer, 0, request, plant.unit->now_us, why);
	if (tuned) {
		const struct tuning_run *run = analyzer_tuning_run(plant.unit->analyzer, 0);

		while (run->phase == TUNING_RUNNING)
			pass_second(&plant);
		tuned = tune_by_run(run, ACTION_RAISE, result, why);
	}
	unit_free(plant.unit);
	return tuned;
}
