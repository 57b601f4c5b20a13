/*
 * The expected scores are from a separate model of the two plants, under a plain on/off relay. It
 * draws other noise than we do, so only the scores without noise are exact.
 */
#include "../../unit/assertions.h"
#include "dice.h"
#include "judge.h"
#include "physics.h"

struct score {
	double mean_error, most_error, starts_a_day, mean_output;
};

static struct load load;

static int read_load(void **state)
{
	return load_read(&load, LOAD_PATH) ? 0 : -1;
}

static bool low_relay(bool on, double reading, double on_point, double off_point)
{
	return reading < on_point || (on && reading <= off_point);
}

static void add(struct score *score, double error, double output, int steps)
{
	score->mean_error += fabs(error) / steps;
	score->most_error = fmax(score->most_error, fabs(error));
	score->mean_output += output / steps;
}

/* A week in steps of 10 s. The noise is drawn once a minute, as in the benchmark. */
static struct score score_basin(double noise_mg_l)
{
	const int steps = 7 * 8640;
	struct score score = { 0 };
	struct dice dice = { 1 };
	struct basin basin;
	struct lag probe;
	double error = 0;
	bool on = false;

	basin_init(&basin, &load, 0);
	lag_init(&probe, basin.oxygen_mg_l, OXYGEN_PROBE_T90_S, 0);
	for (int i = 0; i < steps; i++) {
		bool was_on = on;
		on = low_relay(on, probe.value + error, 1.5, 2.5);
		score.starts_a_day += (on && !was_on) / 7.0;
		for (int half = 0; half < 2; half++) {
			basin_step(&basin, on ? 2.0 / 3 : 0, 5);
			lag_step(&probe, basin.oxygen_mg_l, 5);
		}
		if (i % 6 == 5)
			error = noise_mg_l * dice_normal(&dice);
		add(&score, basin.oxygen_mg_l - 2, basin.air.value, steps);
	}
	return score;
}

/* Eight hours in steps of 1 s. */
static struct score score_tank(double noise_ph)
{
	const int steps = 8 * 3600;
	struct score score = { 0 };
	struct dice dice = { 1 };
	struct tank tank;
	struct lag probe;
	bool on = false;

	tank_init(&tank);
	lag_init(&probe, tank.ph, PH_PROBE_T90_S, PH_PROBE_DELAY_S);
	for (int i = 0; i < steps; i++) {
		bool was_on = on;
		on = low_relay(on, probe.value + noise_ph * dice_normal(&dice), 6.9, 7.1);
		score.starts_a_day += 3 * (on && !was_on);
		tank_step(&tank, on, 1);
		lag_step(&probe, tank.ph, 1);
		add(&score, tank.ph - 7, on, steps);
	}
	return score;
}

static void assert_score(struct score score, struct score expected, double share)
{
	assert_near(score.mean_error, expected.mean_error, share * expected.mean_error);
	assert_near(score.starts_a_day, expected.starts_a_day, share * expected.starts_a_day);
	assert_near(score.mean_output, expected.mean_output, share * expected.mean_output);
	/* One extreme varies more with the noise than a mean does. */
	assert_near(score.most_error, expected.most_error, 5 * share * expected.most_error);
}

static void basin_scores_as_the_model_does(void **state)
{
	assert_score(score_basin(0), (struct score){ 0.566586, 1.489503, 85.85714, 0.399524 },
	             1e-5);
	assert_score(score_basin(0.25), (struct score){ 0.574, 1.966, 101.286, 0.384 }, 0.02);
}

static void tank_scores_as_the_model_does(void **state)
{
	assert_score(score_tank(0), (struct score){ 0.212264, 1.577853, 726, 0.535035 }, 1e-5);
	assert_score(score_tank(0.01), (struct score){ 0.212, 1.584, 729, 0.534 }, 0.02);
}

/* The judge counts on this, whatever the hour and even if the blower has only just stopped. */
static void basin_without_air_falls_in_time(void **state)
{
	for (int row = 0; row < LOAD_ROWS; row++) {
		struct basin basin;

		basin_init(&basin, &load, row * LOAD_ROW_S);
		basin.oxygen_mg_l = HIGHEST_AERATOR_ON_MG_L;
		basin.air.value = basin.air.inner = 1;
		while (basin.oxygen_mg_l >= HIGHEST_AERATOR_ON_MG_L)
			basin_step(&basin, 0, 5);
		basin_step(&basin, 0, FALL_S);
		assert_true(basin.oxygen_mg_l < FALLEN_MG_L);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(basin_scores_as_the_model_does),
		cmocka_unit_test(tank_scores_as_the_model_does),
		cmocka_unit_test(basin_without_air_falls_in_time),
	};

	return cmocka_run_group_tests(tests, read_load, NULL);
}
