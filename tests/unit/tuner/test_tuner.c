/* The tuner, on plants that are nothing like the benchmark's. */
#include <string.h>

#include "../assertions.h"
#include "process.h"

#define FAMILY 30
#define BAND 200

/* Ten seconds of lag, and three of delay. It suits a test of 120 s. */
static const struct process_shape tank = { 5, { 10, 1, 1 }, 1, 0.1, .noise = 0.2, .seed = 1 };

static void assert_refused(struct process_shape shape, double duration_s, const char *part)
{
	struct tuner_result result;
	struct refusal why;

	assert_false(process_tune(shape, duration_s, BAND, &result, &why));
	if (!strstr(why.text, part))
		fail_msg("\"%s\" does not hold \"%s\"", why.text, part);
}

static struct tuner_result tuned(struct process_shape shape, double duration_s)
{
	struct tuner_result result;
	struct refusal why;

	if (!process_tune(shape, duration_s, BAND, &result, &why))
		fail_msg("seed %u: %s", shape.seed, why.text);
	return result;
}

static void test_a_plant_of_the_models_shape_is_found_under_a_moving_load(void **state)
{
	struct process_shape shape = tank;

	shape.wander = 1;

	struct tuner_model model = tuned(shape, 120).model;
	/* The drift can take a little of so long a lag, but not of the slope that it gives. */
	assert_near(model.gain, 5, 0.75);
	assert_near(model.gain / model.long_lag_s, 0.5, 0.025);
	assert_near(model.short_lag_s, 1, 0.15);
	assert_near(model.dead_time_s, 1, 0.2);
	assert_true(model.explained > 0.98);
}

static void test_a_plant_a_hundred_times_slower_gets_the_same_gains_in_its_own_time(void **state)
{
	struct process_shape slow = { 5, { 1000, 100, 100 }, 100, 10, .noise = 0.2, .seed = 1 };
	struct tuner_gains a = tuned(tank, 120).gains, b = tuned(slow, 12000).gains;

	assert_near(b.gain / a.gain, 1, 0.03);
	assert_near(b.integral_s / a.integral_s, 100, 3);
	assert_near(b.derivative_s / a.derivative_s, 100, 3);
}

static double between(struct noise *dice, double low, double high)
{
	return low * pow(high / low, erfc(noise_next(dice) / sqrt(2)) / 2);
}

static double delay_of(const struct process_shape *shape)
{
	return shape->dead_time_s + shape->lags_s[1] + shape->lags_s[2] + shape->lags_s[3] +
	       shape->sample_s / 2;
}

/* From mostly dead time to nearly an integrator; a slot of the pattern moves each by some 20 mV. */
static struct process_shape draw_plant(uint32_t seed, double *duration_s)
{
	struct process_shape shape = { .seed = seed, .action = seed % 2 };
	struct noise dice;

	noise_init(&dice, 1000 + seed);
	*duration_s = between(&dice, 20, 20000);

	double slot_s = *duration_s / TUNING_SLOTS;
	shape.sample_s = fmax(slot_s * between(&dice, 0.03, 0.3), 0.02);
	shape.lags_s[0] = slot_s * between(&dice, 0.3, 100);
	for (int i = 1; i < PROCESS_LAGS && seed % 5 > 0; i++)
		shape.lags_s[i] = fmin(slot_s * between(&dice, 0.02, 0.8) / i, shape.lags_s[0]);
	shape.dead_time_s = seed % 3 > 0 ? slot_s * between(&dice, 0.05, 1.2) : 0;
	shape.gain = (seed % 2 ? -1 : 1) * between(&dice, 1, 3) * (1 + shape.lags_s[0] / slot_s);
	shape.noise = seed % 7 > 0 ? between(&dice, 0.05, 5) : 0;
	shape.resolution = between(&dice, 0.01, 1);
	shape.wander = between(&dice, 0.1, 3);
	return shape;
}

struct recovery {
	double error_integral;
	double last_swing; /* in shares of the largest error */
};

/* From a step of load, too small to reach a limit, with a perfect probe. */
static struct recovery recover(struct process_shape shape, struct tuner_gains gains)
{
	int samples = (int)(fmax(15 * gains.integral_s, 60 * delay_of(&shape)) / shape.sample_s);
	struct recovery recovery = { 0 };
	struct process process;
	double largest = 0;

	shape.noise = shape.resolution = shape.wander = 0;
	process_init(&process, shape, gains);
	process.load = 1;
	for (int i = 0; i < samples; i++) {
		double error = fabs(process_sample(&process));

		largest = fmax(largest, error);
		recovery.error_integral += error * shape.sample_s;
		if (i > samples * 3 / 4)
			recovery.last_swing = fmax(recovery.last_swing, error / largest);
	}
	process_clear(&process);
	return recovery;
}

/* Skogestad's rule for a PI, from the true plant, with his half rule for the second lag. */
static struct tuner_gains simc(const struct process_shape *shape)
{
	double lag_s = shape->lags_s[0] + shape->lags_s[1] / 2;
	double delay_s = delay_of(shape) - shape->lags_s[1] / 2;

	return (struct tuner_gains){ lag_s / (fabs(shape->gain) * 2 * delay_s),
		                     fmax(fmin(lag_s, 8 * delay_s), 0.1) };
}

static void assert_settles(struct process_shape shape, struct tuner_gains gains, const char *how)
{
	double swing = recover(shape, gains).last_swing;

	if (!(swing < 0.05))
		fail_msg("seed %u, %s: it still swings by %.2f", shape.seed, how, swing);
}

static void test_each_of_a_family_settles_and_has_a_margin(void **state)
{
	int better = 0;

	for (uint32_t seed = 1; seed <= FAMILY; seed++) {
		double duration_s;
		struct process_shape shape = draw_plant(seed, &duration_s), other = shape;
		struct tuner_gains gains = tuned(shape, duration_s).gains;

		assert_settles(shape, gains, "as tested");
		other.gain *= 1.5;
		assert_settles(other, gains, "with more gain");
		other = shape;
		other.dead_time_s += 0.3 * delay_of(&shape);
		assert_settles(other, gains, "with more delay");
		better += recover(shape, gains).error_integral <
		          recover(shape, simc(&shape)).error_integral;
	}
	/* Though that rule knows the true plant, and pays no heed to noise. */
	assert_true(better > FAMILY / 2);
}

static void test_a_dead_actuator_teaches_nothing(void **state)
{
	struct process_shape shape = tank;

	shape.gain = shape.noise = 0;
	assert_refused(shape, 120, "did not move at all");
	/* The loop feeds the noise back, and the more so the louder it is. */
	for (shape.seed = 1; shape.seed <= 10; shape.seed++) {
		shape.noise = 5 * shape.seed;
		shape.sample_s = shape.seed % 2 ? 0.1 : 1.5;
		assert_refused(shape, 120, "learnt nothing");
	}
}

static double pattern_at(int point)
{
	return "+-++--+-+++---"[point / 18 % 14] == '+' ? 12 : -12;
}

/* Water that wanders by itself can look like an answer for a while. */
static void test_a_wandering_reading_teaches_nothing(void **state)
{
	struct tuning_point points[TUNING_POINTS];
	struct tuner_record record = { points, TUNING_POINTS, 10, 10, ACTION_RAISE };
	struct tuner_result result;
	struct refusal why;
	struct noise noise;

	for (uint32_t seed = 1; seed <= FAMILY; seed++) {
		int hold = seed % 3 > 0 ? 6 : 1;
		double walk = 0, water = 0, value = 0;

		record.sample_s = hold * record.point_s;
		noise_init(&noise, seed);
		for (int i = 0; i < TUNING_POINTS; i++) {
			walk += 0.03 * noise_next(&noise);
			water += (walk - water) / (1 + seed % 4 * 10);
			if (i % hold == 0)
				value = water;
			points[i] = (struct tuning_point){ (float)(50 + pattern_at(i) - 12 * value),
				                           (float)value };
		}
		assert_false(tuner_tune(&record, &result, &why));
		assert_non_null(strstr(why.text, "learnt nothing"));
	}
}

static void test_two_sides_of_unequal_strength_are_fitted_as_the_raising_one(void **state)
{
	struct tuning_point points[TUNING_POINTS];
	struct tuner_record record = { points, TUNING_POINTS, 10, 10, ACTION_BOTH, 0.25 };
	struct tuner_result result;
	struct refusal why;
	double rise = 0;

	/* The acid is four times as strong, so the loop has a quarter of the gain for it. */
	for (int i = 0; i < TUNING_POINTS; i++) {
		double output = pattern_at(i);

		points[i] = (struct tuning_point){ (float)output, (float)(7 + rise) };
		rise += (0.01 * (output < 0 ? 4 * output : output) - rise) / 30;
	}
	assert_true(tuner_tune(&record, &result, &why));
	assert_near(result.model.gain, 0.01, 0.001);

	for (int i = 0; i < TUNING_POINTS; i++)
		points[i].value = 14 - points[i].value;
	assert_false(tuner_tune(&record, &result, &why));
	assert_non_null(strstr(why.text, "Swap the side"));
}

static void test_the_wrong_sign_names_the_right_action(void **state)
{
	struct process_shape shape = { -0.5, { 10, 1, 1 }, 1, 0.1, .noise = 0.2, .seed = 1 };

	assert_refused(shape, 120, "action to \"lower\"");
	shape.gain = 0.5;
	shape.action = ACTION_LOWER;
	assert_refused(shape, 120, "action to \"raise\"");
}

static void test_a_duration_that_does_not_suit_the_plant_is_refused(void **state)
{
	struct process_shape quick = { 5, { 0.3 }, 0, 0.1, .noise = 0.2, .seed = 1 };
	struct process_shape late = tank;

	assert_refused(quick, 600, "a tenth of the --duration");
	/* The pattern repeats after 14 slots, so such a dead time looks like none. */
	for (int slots = 5; slots <= 17; slots += 3) {
		late.dead_time_s = 3 * slots;
		assert_refused(late, 120, "four times the --duration");
	}
}

static void test_a_broken_record_is_refused(void **state)
{
	struct tuning_point points[TUNING_POINTS] = { { 40, 1 }, { 50, NAN } };
	struct tuner_record record = { points, TUNING_POINTS, 10, 10, ACTION_RAISE };
	struct tuner_result result;
	struct refusal why;

	assert_false(tuner_tune(&record, &result, &why));
	assert_non_null(strstr(why.text, "not whole"));
	points[1].value = 2;
	record.sample_s = 200;
	assert_false(tuner_tune(&record, &result, &why));
	assert_non_null(strstr(why.text, "too few samples"));
	assert_false(result.fitted);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_plant_of_the_models_shape_is_found_under_a_moving_load),
		cmocka_unit_test(
			test_a_plant_a_hundred_times_slower_gets_the_same_gains_in_its_own_time),
		cmocka_unit_test(test_each_of_a_family_settles_and_has_a_margin),
		cmocka_unit_test(test_a_dead_actuator_teaches_nothing),
		cmocka_unit_test(test_a_wandering_reading_teaches_nothing),
		cmocka_unit_test(test_two_sides_of_unequal_strength_are_fitted_as_the_raising_one),
		cmocka_unit_test(test_the_wrong_sign_names_the_right_action),
		cmocka_unit_test(test_a_duration_that_does_not_suit_the_plant_is_refused),
		cmocka_unit_test(test_a_broken_record_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
