#include "aeration.h"

#define SET_POINT 2.0
#define ON_OFF_AIR (2.0 / 3) /* a KLa of 240 a day */

#define PROBE(name, address)                                                                       \
	name " = { bus = \"line\"; probe = \"any\"; address = " address "; measure = \"do\";"      \
	     " poll = \"10s\"; dampening = 0; };"
#define ONE_PROBE PROBE("basin", "1")
#define THREE_PROBES                                                                               \
	PROBE("do1", "1")                                                                          \
	PROBE("do2", "2")                                                                          \
	PROBE("do3", "3") "basin = { probe = \"vote\"; sources = [\"do1\", \"do2\", \"do3\"]; };"

/* A KLa of 25 a day for 1 mg/L, where 100 % is 360. */
const struct tuner_gains benchmark_pi = { 100.0 * 25 / 360, 172.8 };

static const struct load *dry_week(void)
{
	static struct load load;

	if (load.rows[0].flow_m3_d == 0 && !load_read(&load, LOAD_PATH))
		give_up("cannot read " LOAD_PATH "; start this at the top of the tree");
	return &load;
}

static void configure_loop(struct aeration *aeration, const struct tuner_gains *gains,
                           const char *mode)
{
	unit_configure(aeration->unit,
	               "channels = { %s };"
	               "loops = { air = { channel = \"basin\"; set_point = 2; action = \"raise\";"
	               "  gain = %f; integral = \"%.1fs\"; derivative = \"%.1fs\";"
	               "  filter = \"%.1fs\"; mode = \"%s\"; manual = %f; }; };"
	               "outputs = { blower = { source = \"loop\"; loop = \"air\"; }; };",
	               aeration->conditions.probes > 1 ? THREE_PROBES : ONE_PROBE, gains->gain,
	               gains->integral_s, gains->derivative_s, gains->filter_s, mode,
	               100 * aeration->air);
}

static void poll_probes(struct aeration *aeration)
{
	for (int i = 0; i < aeration->conditions.probes; i++)
		unit_sample(aeration->unit, i, SIGNAL_DO_MG_L, aeration->readings[i]);
	unit_step(aeration->unit);
}

void aeration_init(struct aeration *aeration, struct conditions conditions,
                   const struct tuner_gains *gains)
{
	*aeration = (struct aeration){ conditions, unit_new(), .score.lowest_mg_l = SET_POINT };
	basin_init(&aeration->basin, dry_week(), 0);
	aeration->basin.air.delay_s = conditions.dead_time_s;
	aeration->air = aeration->basin.air.value;
	lag_init(&aeration->probe, SET_POINT, conditions.probe_t90_s, 0);
	for (int i = 0; i < conditions.probes; i++) {
		noise_init(&aeration->noises[i], (uint32_t)i + 1);
		aeration->readings[i] = SET_POINT;
	}
	if (!gains) {
		unit_configure(aeration->unit,
		               "channels = { " ONE_PROBE " }; relays = { blower = { mode = \"low\";"
		               "  channel = \"basin\"; on = 1.5; off = 2.5; }; };");
		return;
	}
	/* By way of manual, so that the integral starts in balance as well. */
	configure_loop(aeration, gains, "manual");
	poll_probes(aeration);
	configure_loop(aeration, gains, "auto");
}

void aeration_clear(struct aeration *aeration)
{
	unit_free(aeration->unit);
}

static double air_asked_for(const struct unit *unit)
{
	const struct output_state *output = analyzer_output(unit->analyzer, 0);

	return output ? (output->value - 4) / 16
	              : ON_OFF_AIR * analyzer_relay(unit->analyzer, 0)->on;
}

static void read_probes(struct aeration *aeration)
{
	bool draws = aeration->time_s == CYCLE_S || aeration->time_s % 60 == 0;

	for (int i = aeration->first_probe_frozen; i < aeration->conditions.probes; i++) {
		if (draws)
			aeration->errors[i] =
				aeration->conditions.noise_mg_l * noise_next(&aeration->noises[i]);
		aeration->readings[i] =
			fmin(fmax(aeration->probe.value + aeration->errors[i], 0), 10);
	}
}

static void pass_cycle(struct aeration *aeration, double air)
{
	struct score *score = &aeration->score;

	for (int half = 0; half < 2; half++) {
		basin_step(&aeration->basin, air, CYCLE_S / 2.0);
		lag_step(&aeration->probe, aeration->basin.oxygen_mg_l, CYCLE_S / 2.0);
	}
	aeration->time_s += CYCLE_S;
	aeration->unit->now_us += CYCLE_S * US_PER_S;
	read_probes(aeration);

	double error = fabs(aeration->basin.oxygen_mg_l - SET_POINT);
	score->iae += error * CYCLE_S / DAY_S;
	score->largest_error = fmax(score->largest_error, error);
	score->lowest_mg_l = fmin(score->lowest_mg_l, aeration->basin.oxygen_mg_l);
	score->strokes += fabs(air - aeration->air);
	score->starts += aeration->air == 0 && air > 0;
	aeration->air = air;
}

void aeration_run(struct aeration *aeration, int seconds)
{
	for (int i = 0; i < seconds / CYCLE_S; i++) {
		poll_probes(aeration);
		pass_cycle(aeration, air_asked_for(aeration->unit));
	}
}

void aeration_restart(struct aeration *aeration)
{
	pass_cycle(aeration,
	           analyzer_output(aeration->unit->analyzer, 0)->settings.stop_percent / 100);
	unit_restart(aeration->unit);
}

bool aeration_tune(struct aeration *aeration, struct tuner_result *result, struct refusal *why)
{
	struct analyzer *analyzer = aeration->unit->analyzer;
	struct tuning_request request = { 2 * US_PER_HOUR, 12, 2 };

	if (!analyzer_tuning_start(analyzer, 0, request, aeration->unit->now_us, why))
		return false;

	const struct tuning_run *run = analyzer_tuning_run(analyzer, 0);
	while (run->phase == TUNING_RUNNING)
		aeration_run(aeration, CYCLE_S);
	return tune_by_run(run, ACTION_RAISE, result, why);
}
