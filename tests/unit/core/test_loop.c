/* A loop's arithmetic, and its way through faults, holds, manual and new settings. */
#include "loop_rig.h"

static double milliamps(const struct rig *rig, int output)
{
	return analyzer_output(rig->analyzer, output)->value;
}

static void the_integral_repeats_the_gain_once_in_its_time(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, BASIN(""), 3);
	assert_output(rig, 20);
	assert_cause(rig, "mode");
	rig_run(rig, 100);
	assert_output(rig, 40);
	assert_near(milliamps(rig, 0), 4 + 16 * 0.4, 0.001);
	assert_near(rig_loop(rig)->value, 3, 1e-9);
}

static void lowering_acts_on_a_reading_that_is_high(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, LOOP("set_point = 7; action = \"lower\"; gain = 30;") DRIVE(""), 8);
	assert_output(rig, 30);
	rig_feed(rig, 6);
	assert_output(rig, 0);
}

static void the_derivative_looks_ahead_along_the_reading_alone(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, AERATION("gain = 10; derivative = \"20s\";") DRIVE(""), 5);
	rig->drift_per_poll = -0.01;
	rig_run(rig, 100);
	assert_output(rig, 10 * (1 + 20 * 0.01));
	rig_configure(rig, OXYGEN,
	              LOOP("set_point = 6; action = \"raise\"; gain = 10; derivative = \"20s\";")
	                      DRIVE(""));
	assert_output(rig, 10 * (2 + 20 * 0.01));
}

static void the_filter_is_a_first_order_lag(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, AERATION("gain = 10; filter = \"100s\";") DRIVE(""), 5);
	rig->samples[0].value = 0.5;
	rig_run(rig, 100);
	assert_near(rig_loop(rig)->output, 45 * (1 - exp(-1)), 0.1);
}

static void slew_limits_the_output_and_winds_nothing_up(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, SUMP("slew = 0.5;"), 7);
	rig->samples[0].value = 3;
	rig_run(rig, 60);
	assert_output(rig, 30);
	assert_near(rig_loop(rig)->integral, 0, 0.01);
	rig_unplug(rig, true);
	assert_output(rig, 0);
}

static void the_neutral_zone_counts_as_no_error(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, SUMP("neutral_zone = 0.2;"), 6.85);
	rig_run(rig, 600);
	assert_output(rig, 0);
	rig_feed(rig, 5.8);
	assert_output(rig, 10.1);
}

static void each_side_has_its_own_gain_and_output(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(
		rig, PH,
		LOOP("set_point = 7; action = \"both\"; gain = 20; lower_gain = 50;") "outputs = {"
										      "base = { "
										      "source = "
										      "\"loop\"; "
										      "loop = "
										      "\"pid\"; "
										      "side = "
										      "\"raise\"; "
										      "};"
										      "acid = { "
										      "source = "
										      "\"loop\"; "
										      "loop = "
										      "\"pid\"; "
										      "side = "
										      "\"lower\"; "
										      "}; };",
		6);
	assert_output(rig, 20);
	assert_near(milliamps(rig, 0), 7.2, 0.001);
	assert_near(milliamps(rig, 1), 4, 0);
	rig_feed(rig, 8);
	assert_output(rig, -50);
	assert_near(milliamps(rig, 0), 4, 0);
	assert_near(milliamps(rig, 1), 12, 0.001);
	rig_feed(rig, 12);
	assert_output(rig, -100);
}

static void a_day_at_a_limit_winds_nothing_up(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, BASIN("min = 10; max = 80;"), 2);
	rig_run(rig, 86400);
	assert_output(rig, 80);
	assert_int_equal(rig_loop(rig)->limit, LOOP_LIMIT_MAX);
	rig_feed(rig, 5);
	assert_output(rig, 80 - 30);

	rig->samples[0].value = 7;
	rig_run(rig, 86400);
	assert_output(rig, 10);
	assert_int_equal(rig_loop(rig)->limit, LOOP_LIMIT_MIN);
	rig_feed(rig, 5);
	assert_output(rig, 10 + 20);
}

static void a_lower_max_takes_the_integral_down_with_it(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_configure(rig, OXYGEN, BASIN("max = 25;"));
	assert_output(rig, 25);
	assert_near(rig_loop(rig)->integral, 25, 0.01);
}

static void a_fault_gives_its_level_and_leaves_the_integral(void **state)
{
	static const struct {
		const char *a, *rest;
		double set_point, level;
	} cases[] = {
		{ OXYGEN, BASIN("max = 90;"), 5, 90 },
		{ OXYGEN, BASIN("on_fault = 70;"), 5, 70 },
		{ OXYGEN, BASIN("on_fault = \"hold\";"), 5, 40 },
		{ OXYGEN, BASIN("dosing = true;"), 5, 0 },
		{ PH, SUMP(""), 7, 0 },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start_at_40(rig, cases[i].a, cases[i].rest, cases[i].set_point);
		rig_unplug(rig, true);
		rig_run(rig, 7200);
		assert_output(rig, cases[i].level);
		assert_cause(rig, "fault");
		assert_true(isnan(rig_loop(rig)->value));
		assert_near(milliamps(rig, 0), 4 + 0.16 * cases[i].level, 0.01);

		/* None of the time away is integrated. */
		rig->samples[0].value -= 1;
		rig_unplug(rig, false);
		assert_output(rig, 50);
	}
	assert_int_equal(rig_logged(rig, "pid: loop not in control: its channel has a fault"), 5);
}

/* A basin that needs 40 % of air to stay at 2 mg/L, and follows it within 10 minutes. */
static double lowest_in_basin(struct rig *rig, int seconds)
{
	double *oxygen = &rig->samples[0].value, lowest = *oxygen;

	for (int i = 0; i < seconds; i++) {
		*oxygen += (rig_loop(rig)->output / 20 - *oxygen) / 600;
		rig_run(rig, 1);
		lowest = fmin(lowest, *oxygen);
	}
	return lowest;
}

static void the_full_air_of_a_long_fault_does_not_end_in_low_oxygen(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(
		rig, OXYGEN,
		LOOP("set_point = 2; action = \"raise\"; gain = 20; integral = 300;") DRIVE(""), 2);
	lowest_in_basin(rig, 7200);
	rig_unplug(rig, true);
	lowest_in_basin(rig, 3600);
	assert_near(rig->samples[0].value, 5, 0.01);
	rig_unplug(rig, false);
	assert_true(lowest_in_basin(rig, 7200) > 1.9);
}

static void a_surplus_that_stays_is_integrated_after_all(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_unplug(rig, true);
	rig->samples[0].value = 6;
	rig_unplug(rig, false);
	rig_run(rig, 199 + 100);
	assert_output(rig, 40 - 10 - 10);
}

static void a_ph_of_0_from_a_failed_probe_is_not_dosed(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, PH, SUMP(""), 7);
	rig_feed(rig, 0);
	assert_output(rig, 0);
	rig_feed(rig, 7);
	assert_output(rig, 40);
}

static void a_process_that_stalls_does_not_integrate_the_stall(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig->samples[0].value = 4;
	rig->now_us += US_PER_HOUR;
	analyzer_sample(rig->analyzer, 0, &rig->samples[0], rig->now_us);
	rig_step(rig);
	assert_output(rig, 50);
}

static void an_output_may_have_a_fault_level_of_its_own(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, AERATION(PI) DRIVE("on_fault = \"ne43-low\";"), 5);
	rig_unplug(rig, true);
	assert_output(rig, 100);
	assert_near(milliamps(rig, 0), 3.5, 0);
}

static void only_an_aerator_runs_while_aquad_is_down(void **state)
{
	struct rig *rig = *state;
	const struct output_settings *drive;

	rig_start_loop(rig, "", BASIN("on_fault = 75;"), 5);
	drive = &analyzer_output(rig->analyzer, 0)->settings;
	assert_near(output_stop_level(drive), 16, 1e-9);

	rig_start_loop(rig, PH, CAUSTIC(PI "on_fault = 75;") DRIVE("range = \"20-4mA\";"), 7);
	drive = &analyzer_output(rig->analyzer, 0)->settings;
	assert_near(output_stop_level(drive), 20, 1e-9);
}

static void a_hold_freezes_an_aerator_and_stops_dosing(void **state)
{
	static const struct {
		const char *a, *rest;
		double set_point, level;
	} cases[] = {
		{ OXYGEN, BASIN(""), 5, 40 },
		{ OXYGEN, BASIN("on_hold = \"off\";"), 5, 0 },
		{ PH, SUMP(""), 7, 0 },
		{ PH, SUMP("on_hold = \"freeze\";"), 7, 40 },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start_at_40(rig, cases[i].a, cases[i].rest, cases[i].set_point);
		rig_hold(rig, 1200);
		rig->samples[0].value = 1;
		rig_run(rig, 600);
		assert_output(rig, cases[i].level);
		assert_cause(rig, "hold");
		rig->samples[0].value = cases[i].set_point;
		rig_release(rig);
		assert_output(rig, 40);
	}
}

static void an_aerator_runs_with_nothing_to_freeze_or_a_probe_left_in_its_bucket(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN("on_fault = 80;"), 5);
	analyzer_calibration_begin(rig->analyzer, 0, rig->now_us);
	rig->samples[0].value = 8.2;
	rig_run(rig, 1801);
	assert_output(rig, 80);
	rig->samples[0].value = 5;
	rig_release(rig);
	assert_output(rig, 40);

	rig_hold(rig, 600);
	rig_restart(rig, true, 5);
	rig_run(rig, 10);
	assert_output(rig, 80);
}

static void a_test_of_its_output_leaves_the_integral(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	analyzer_test_output(rig->analyzer, 0, 20, rig->now_us);
	rig->samples[0].value = 7;
	rig_run(rig, 290);
	assert_cause(rig, "test");
	rig->samples[0].value = 5;
	rig_run(rig, 20);
	assert_output(rig, 40);
}

static void manual_is_entered_and_left_without_a_bump(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_feed(rig, 4);
	rig_configure(rig, OXYGEN, BASIN("mode = \"manual\";"));
	rig_run(rig, 600);
	assert_output(rig, 50.1);
	assert_cause(rig, "manual");

	rig_configure(rig, OXYGEN, BASIN("mode = \"manual\"; manual = 15;"));
	rig->samples[0].value = 2;
	rig_run(rig, 600);
	assert_output(rig, 15);
	rig_configure(rig, OXYGEN, BASIN("manual = 15;"));
	assert_output(rig, 15);
	rig_run(rig, 10);
	assert_output(rig, 18);
}

static void manual_dosing_yields_to_a_fault_and_manual_air_does_not(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, BASIN("mode = \"manual\"; manual = 60;"), 5);
	rig_unplug(rig, true);
	assert_output(rig, 60);
	rig_unplug(rig, false);

	rig_start_loop(rig, PH, SUMP("mode = \"manual\"; manual = 60;"), 7);
	assert_output(rig, 60);
	rig_hold(rig, 60);
	assert_output(rig, 0);
	rig_release(rig);
	assert_output(rig, 60);
	rig_unplug(rig, true);
	assert_output(rig, 0);
	rig_configure(rig, PH, SUMP("mode = \"manual\"; manual = 0; on_fault = 30;"));
	assert_output(rig, 0);
}

static void new_gains_do_not_move_the_output(void **state)
{
	static const char *const retuned[] = {
		AERATION("gain = 10; integral = \"20s\";") DRIVE(""),
		AERATION("gain = 80; integral = \"20s\"; derivative = \"1min\";") DRIVE(""),
		AERATION("gain = 2; integral = \"1h\"; neutral_zone = 0.5;") DRIVE(""),
		AERATION("gain = 5;") DRIVE(""),
	};
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_feed(rig, 4);
	for (size_t i = 0; i < ARRAY_SIZE(retuned); i++) {
		rig_configure(rig, OXYGEN, retuned[i]);
		assert_output(rig, 50.1);
	}
	/* With no integral, no hidden offset may stay. */
	rig_run(rig, 3600);
	assert_output(rig, 5);
}

static void a_new_set_point_acts_at_once_even_with_new_gains(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_configure(rig, OXYGEN,
	              LOOP("set_point = 6; action = \"raise\"; gain = 20; integral = 100;")
	                      DRIVE(""));
	assert_output(rig, 60);
}

static void another_name_or_channel_does_not_move_the_output(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_configure(rig, OXYGEN,
	              "loops = { air = { channel = \"a\"; set_point = 5; action = \"raise\"; " PI
	              "}; };"
	              "outputs = { drive = { source = \"loop\"; loop = \"air\"; }; };");
	assert_output(rig, 40);
	rig->samples[1].value = 3;
	rig_run(rig, 1);
	rig_configure(rig, OXYGEN,
	              "loops = { air = { channel = \"b\"; set_point = 5; action = \"raise\"; " PI
	              "}; };"
	              "outputs = { drive = { source = \"loop\"; loop = \"air\"; }; };");
	assert_output(rig, 40);
}

static void a_probe_that_drove_it_to_its_limit_does_not_leave_it_there(void **state)
{
	struct rig *rig = *state;

	rig->samples[1].signal = SIGNAL_PH;
	rig->samples[1].value = 7;
	rig_start_at_40(rig, PH, SUMP("max = 80;"), 7);
	rig_feed(rig, 2);
	assert_output(rig, 80);
	rig_configure(rig, PH,
	              "loops = { pid = { channel = \"b\"; set_point = 7; action = \"raise\"; " PI
	              "max = 80; }; };" DRIVE(""));
	assert_output(rig, 40);
}

static void a_corrected_action_forgets_what_the_wrong_one_wound_up(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, LOOP("set_point = 7; action = \"lower\"; " PI) DRIVE(""), 8);
	rig_run(rig, 1200);
	assert_output(rig, 100);
	rig_configure(rig, PH, SUMP(""));
	assert_output(rig, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_integral_repeats_the_gain_once_in_its_time),
		RIG_TEST(lowering_acts_on_a_reading_that_is_high),
		RIG_TEST(the_derivative_looks_ahead_along_the_reading_alone),
		RIG_TEST(the_filter_is_a_first_order_lag),
		RIG_TEST(slew_limits_the_output_and_winds_nothing_up),
		RIG_TEST(the_neutral_zone_counts_as_no_error),
		RIG_TEST(each_side_has_its_own_gain_and_output),
		RIG_TEST(a_day_at_a_limit_winds_nothing_up),
		RIG_TEST(a_lower_max_takes_the_integral_down_with_it),
		RIG_TEST(a_fault_gives_its_level_and_leaves_the_integral),
		RIG_TEST(the_full_air_of_a_long_fault_does_not_end_in_low_oxygen),
		RIG_TEST(a_surplus_that_stays_is_integrated_after_all),
		RIG_TEST(a_ph_of_0_from_a_failed_probe_is_not_dosed),
		RIG_TEST(a_process_that_stalls_does_not_integrate_the_stall),
		RIG_TEST(an_output_may_have_a_fault_level_of_its_own),
		RIG_TEST(only_an_aerator_runs_while_aquad_is_down),
		RIG_TEST(a_hold_freezes_an_aerator_and_stops_dosing),
		RIG_TEST(an_aerator_runs_with_nothing_to_freeze_or_a_probe_left_in_its_bucket),
		RIG_TEST(a_test_of_its_output_leaves_the_integral),
		RIG_TEST(manual_is_entered_and_left_without_a_bump),
		RIG_TEST(manual_dosing_yields_to_a_fault_and_manual_air_does_not),
		RIG_TEST(new_gains_do_not_move_the_output),
		RIG_TEST(a_new_set_point_acts_at_once_even_with_new_gains),
		RIG_TEST(another_name_or_channel_does_not_move_the_output),
		RIG_TEST(a_probe_that_drove_it_to_its_limit_does_not_leave_it_there),
		RIG_TEST(a_corrected_action_forgets_what_the_wrong_one_wound_up),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
