/* The tuning test. Most run for 400 s, so that a slot is 10 s and a point 5/9 s. */
#include "aquad/core/tuning.h"
#include "loop_rig.h"

#define PULSED(keys)                                                                               \
	CAUSTIC(PI) "relays = { pump = { mode = \"pulse\"; loop = \"pid\"; " keys " }; };"

static const char *start_with(struct rig *rig, double seconds, double step, double band)
{
	struct tuning_request request = { llround(seconds * US_PER_S), step, band };

	if (!analyzer_tuning_start(rig->analyzer, 0, request, rig->now_us, &rig->refusal))
		return rig->refusal.text;
	rig_step(rig);
	return "";
}

static const char *start(struct rig *rig)
{
	return start_with(rig, 400, 12, NAN);
}

static const struct tuning_run *run_of(const struct rig *rig)
{
	return analyzer_tuning_run(rig->analyzer, 0);
}

static void settle_at(struct rig *rig, const char *rest, double percent)
{
	rig_start_loop(rig, OXYGEN, rest, 5);
	rig_wind_to(rig, percent);
}

static void start_at_40(struct rig *rig, const char *rest)
{
	settle_at(rig, rest, 40);
	assert_string_equal(start(rig), "");
}

static void assert_aborted(const struct rig *rig, const char *part)
{
	assert_int_equal(run_of(rig)->phase, TUNING_ABORTED);
	assert_says(run_of(rig)->refusal.text, part);
	assert_int_equal(rig_logged(rig, "tuning test ended early"), 1);
}

static void test_the_pattern_is_added_and_recorded_and_leaves_no_bump(void **state)
{
	static const char signs[] = "+-++--+-+++---+-++--+-+++---+-++--+-+++-";
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	rig_run(rig, 0.5); /* so that no slot begins with a poll */
	assert_string_equal(start(rig), "");
	for (int slot = 0; slot < 40; slot++) {
		assert_cause(rig, "tune");
		assert_output(rig, signs[slot] == '+' ? 52 : 28);
		rig_run(rig, 10);
	}
	assert_int_equal(run_of(rig)->phase, TUNING_DONE);
	assert_int_equal(run_of(rig)->count, TUNING_POINTS);
	assert_near((double)run_of(rig)->sample_us, US_PER_S, 2000);
	for (int i = 0; i < TUNING_POINTS; i++) {
		assert_near(run_of(rig)->points[i].output, signs[i / 18] == '+' ? 52 : 28, 0.01);
		assert_near(run_of(rig)->points[i].value, 5, 1e-5);
	}
	assert_cause(rig, "mode");
	assert_output(rig, 40);
	assert_int_equal(rig_logged(rig, "tuning test finished"), 1);
	analyzer_tuning_close(rig->analyzer, 0);
	assert_null(run_of(rig));
}

static void test_it_hands_back_the_output_that_the_water_needs(void **state)
{
	struct rig *rig = *state;
	double *oxygen = &rig->samples[0].value, needed = 40;

	start_at_40(rig, BASIN(""));
	while (run_of(rig)->phase == TUNING_RUNNING) {
		needed += 0.02;
		rig_feed(rig,
		         *oxygen + (5 + 0.1 * (rig_loop(rig)->output - needed) - *oxygen) / 30);
	}
	assert_int_equal(run_of(rig)->phase, TUNING_DONE);
	assert_near(rig_loop(rig)->output, needed, 0.5);
}

static void test_no_one_bubble_moves_what_it_hands_back(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	for (int at = 1; at < 398; at++) {
		double before = rig_loop(rig)->output;

		assert_string_equal(start(rig), "");
		rig_run(rig, at - 1);
		rig_feed(rig, at % 2 ? 5.9 : 4.1);
		rig_feed(rig, 5);
		rig_run(rig, 400 - at);
		assert_int_equal(run_of(rig)->phase, TUNING_DONE);
		assert_near(rig_loop(rig)->output, before, 2);
	}
}

static void test_a_stall_over_the_last_slot_leaves_no_bump(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	assert_string_equal(start_with(rig, 200, 12, NAN), "");
	rig_run(rig, 194);
	rig->poll_us = rig->wake_us = rig->now_us + 7 * US_PER_S;
	rig_run(rig, 8);
	assert_int_equal(run_of(rig)->phase, TUNING_DONE);
	assert_output(rig, 40);
}

static void test_a_gentle_pi_stands_in_for_wild_gains(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	rig_configure(rig, OXYGEN, AERATION("gain = 500; integral = \"1s\";") DRIVE(""));
	assert_string_equal(start_with(rig, 7200, 12, 2), "");
	rig->samples[0].value = 4.5;
	rig_run(rig, 170);
	/* 6 % for 1 mg/L, and as much again in 514 s, less the 10 s that its filter takes. */
	assert_near(rig_loop(rig)->output, 52 + 3 + 3 * 160 / 514.0, 0.02);

	double level = rig_loop(rig)->output - 12;
	analyzer_tuning_close(rig->analyzer, 0);
	rig_step(rig);
	assert_cause(rig, "mode");
	assert_output(rig, level);
}

static void test_a_loop_without_an_integral_is_tested_about_its_output(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, AERATION("gain = 80; integral = 0;") DRIVE(""), 4.5);
	assert_output(rig, 40);
	assert_string_equal(start_with(rig, 400, 12, 2), "");
	assert_output(rig, 40 + 3 + 12);
	analyzer_tuning_close(rig->analyzer, 0);
	rig_step(rig);
	assert_output(rig, 43);
}

static void test_a_lowering_loop_is_held_the_other_way(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, LOOP("set_point = 7; action = \"lower\";" PI) DRIVE(""), 8);
	rig_run(rig, 400);
	rig_feed(rig, 7.25);
	assert_string_equal(start(rig), "");
	assert_near(run_of(rig)->request.band, 0.5, 1e-9);
	assert_near(rig_loop(rig)->output, 40 + 6 + 12, 0.1);
}

static void test_two_sides_take_turns(void **state)
{
	struct rig *rig = *state;
	const char *rest = LOOP(
		"set_point = 7; action = \"both\";" PI) "relays = {"
							"up = { mode = \"pulse\"; loop = \"pid\"; "
							"side = \"raise\"; period = \"2s\"; };"
							"down = { mode = \"pulse\"; loop = "
							"\"pid\"; side = \"lower\"; period = "
							"\"2s\"; }; };";

	rig_start_loop(rig, PH, rest, 7);
	assert_string_equal(start_with(rig, 400, 25, NAN), "");
	assert_near(rig_time_on(rig, 0, 10), 2.5, 0.01);
	assert_near(rig_time_on(rig, 1, 10), 2.5, 0.01);
	rig_run(rig, 380);
	assert_int_equal(run_of(rig)->phase, TUNING_DONE);
}

static void test_one_stray_sample_takes_the_pattern_off_and_two_end_the_test(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_run(rig, 11);
	assert_output(rig, 28);
	rig_feed(rig, 3.9);
	assert_true(rig_loop(rig)->output > 40);
	rig_feed(rig, 5);
	assert_int_equal(run_of(rig)->phase, TUNING_RUNNING);
	rig_feed(rig, 3.9);
	rig_feed(rig, 3.9);
	assert_aborted(rig, "went to 3.90, outside the band of 1 ");
	assert_cause(rig, "mode");
	assert_near(rig_loop(rig)->output, rig_loop(rig)->integral + 11, 0.01);
}

static void test_the_default_band_leaves_half_of_a_low_set_point(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, LOOP("set_point = 1.2; action = \"raise\";" PI) DRIVE(""), 1.2);
	rig_wind_to(rig, 40);
	assert_string_equal(start(rig), "");
	assert_near(run_of(rig)->request.band, 0.6, 1e-9);
}

static void test_a_hold_ends_it_and_freezes_no_pattern(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_run(rig, 11);
	rig_hold(rig, 30);
	assert_aborted(rig, "held");
	assert_output(rig, 40);
	assert_says(start(rig), "held");
	rig_run(rig, 35);
	assert_cause(rig, "mode");
	assert_output(rig, 40);
}

static void test_a_fault_ends_it(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_unplug(rig, true);
	assert_aborted(rig, "fault");
	assert_output(rig, 100);
	rig_unplug(rig, false);
	assert_output(rig, 40);
}

static void test_a_cleaning_ends_it(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN("") "relays = { jet = { mode = \"clean\"; }; };"
	                           "cleaning = { wash = { channels = [\"a\"]; steps = ([\"jet\"]);"
	                           "jet = 10; recovery = 20; every = \"demand\"; }; };");
	assert_true(analyzer_clean(rig->analyzer, 0, &rig->refusal));
	rig_step(rig);
	assert_aborted(rig, "no hold or cleaning");
	assert_output(rig, 40);
}

static void test_a_probe_that_leaves_the_vote_ends_it(void **state)
{
	struct rig *rig = *state;

	rig->more_channels = "v = { probe = \"vote\"; sources = [\"a\", \"b\"]; };";
	rig_configure(rig, OXYGEN,
	              "loops = { pid = { channel = \"v\"; set_point = 5; action = \"raise\";" PI
	              "}; };" DRIVE(""));
	rig_run(rig, 5);
	assert_string_equal(start(rig), "");
	rig_hold(rig, 30);
	assert_aborted(rig, "the probes that vote");
	assert_cause(rig, "mode");
}

static void test_failed_hardware_ends_it(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	analyzer_output_hardware(rig->analyzer, 0, "no reply");
	rig_step(rig);
	assert_aborted(rig, "hardware fault");
}

#define CRITICAL_ON(channel)                                                                       \
	"alarms = { short = { channels = [\"" channel                                              \
	"\"]; below = 4.6; severity = \"critical\"; delay = 0; }; };"

static void test_a_critical_alarm_on_its_channel_ends_and_bars_it(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_configure(rig, OXYGEN, BASIN("") CRITICAL_ON("a"));
	rig_feed(rig, 4.5);
	rig_run(rig, 1);
	assert_aborted(rig, "critical alarm short");
	assert_says(start(rig), "critical alarm short");
}

static void test_a_critical_alarm_elsewhere_ends_it_if_it_is_new(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN("") CRITICAL_ON("b"));
	rig->samples[1].value = 4;
	rig_run(rig, 2);
	assert_aborted(rig, "critical alarm short");
	assert_string_equal(start(rig), "");
	rig_run(rig, 400);
	assert_int_equal(run_of(rig)->phase, TUNING_DONE);
}

static void test_a_dose_limit_holds_and_ends_it(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, PULSED("period = \"2s\"; max_on = \"100s\";"), 7);
	rig_wind_to(rig, 30);
	assert_string_equal(start(rig), "");
	rig_feed(rig, 6.8);

	double counted_s = (double)rig_relay(rig, 0)->counted_us / US_PER_S;
	assert_near(counted_s + rig_time_on(rig, 0, 400), 100, 0.01);
	assert_aborted(rig, "dose limit");
	assert_false(rig_on(rig, 0));
}

static void test_new_settings_end_it(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_configure(rig, OXYGEN, BASIN("max = 90;"));
	assert_aborted(rig, "settings were changed");
	assert_output(rig, 40);
}

#define OTHER "other = { channel = \"b\"; set_point = 5; action = \"raise\"; " PI " };"
#define OTHER_DRIVE "second = { source = \"loop\"; loop = \"other\"; };"

static void test_it_follows_its_loop_through_a_reload(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_configure(rig, OXYGEN,
	              "loops = {" OTHER "pid = { channel = \"a\"; set_point = 5; label = \"New\";"
	              "action = \"raise\";" PI "}; }; outputs = {" OTHER_DRIVE
	              "drive = { source = \"loop\"; loop = \"pid\"; }; };");
	rig_run(rig, 2);
	assert_null(run_of(rig));
	assert_cause(rig, "mode");
	assert_int_equal(analyzer_tuning_run(rig->analyzer, 1)->phase, TUNING_RUNNING);
	assert_near(analyzer_loop(rig->analyzer, 1)->output, 52, 0.01);
	assert_says(start(rig), "Loop pid is being tuned");

	rig_configure(rig, OXYGEN, "loops = {" OTHER "}; outputs = {" OTHER_DRIVE "};");
	assert_null(run_of(rig));
	assert_string_equal(start(rig), "");
}

static void test_a_restart_resumes_without_the_pattern(void **state)
{
	struct rig *rig = *state;

	start_at_40(rig, BASIN(""));
	rig_run(rig, 15);
	rig_restart(rig, true, 5);
	rig_run(rig, 1);
	assert_null(run_of(rig));
	assert_output(rig, 40);
}

static void test_slew_holds_in_the_test_and_after_it(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	rig_configure(rig, OXYGEN, BASIN("slew = 3;"));
	assert_string_equal(start(rig), "");
	assert_output(rig, 40);
	rig_run(rig, 2);
	assert_output(rig, 46);
	rig_run(rig, 5);
	assert_output(rig, 52);
	analyzer_tuning_close(rig->analyzer, 0);
	rig_run(rig, 1);
	assert_output(rig, 49);
	assert_says(start_with(rig, 200, 12, NAN), "--duration of 6min");
}

static void test_the_limits_clip_the_pattern(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 8);
	assert_string_equal(start(rig), "");
	rig_run(rig, 20);
	assert_near(run_of(rig)->points[17].output, 20, 0.01);
	assert_near(run_of(rig)->points[18].output, 0, 0.01);
}

static void test_a_bad_request_is_refused_with_what_to_do(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 8.5);
	assert_says(start_with(rig, 0.5, 5, NAN), "from 1s to 48h");
	assert_says(start_with(rig, 400, 0, NAN), "--step of over 0");
	assert_says(start_with(rig, 400, NAN, NAN), "--step of over 0");
	assert_says(start_with(rig, 400, 5, -1), "--band of over 0");
	assert_says(start_with(rig, 59, 5, NAN), "--duration of 120s");
	rig_feed(rig, 3.5);
	assert_says(start_with(rig, 400, 5, NAN), "1.50 from the set point");
	rig_configure(rig, OXYGEN, BASIN("min = 40; max = 50;"));
	assert_says(start(rig), "no room for a step of 12 %");
	rig_configure(rig, OXYGEN, BASIN("mode = \"manual\";"));
	assert_says(start(rig), "Set its mode to auto");
	assert_null(run_of(rig));
}

static void test_one_late_sample_is_no_reason_to_refuse(void **state)
{
	struct rig *rig = *state;

	settle_at(rig, BASIN(""), 40);
	rig->poll_us += 7 * US_PER_S;
	rig_feed(rig, 5);
	assert_string_equal(start_with(rig, 60, 12, NAN), "");
}

static void test_a_vote_has_the_pace_of_its_quickest_probe(void **state)
{
	struct rig *rig = *state;

	rig->more_channels = "v = { probe = \"vote\"; sources = [\"a\", \"b\"]; };";
	rig_configure(rig, OXYGEN "poll = \"3s\";",
	              "loops = { pid = { channel = \"v\"; set_point = 5; action = \"raise\"; " PI
	              "}; };" DRIVE(""));
	rig_run(rig, 5);
	assert_says(start_with(rig, 59, 12, NAN), "a sample every 1 s");
	rig->unplugged[1] = true;
	rig_run(rig, 15);
	assert_says(start_with(rig, 179, 12, NAN), "a sample every 3 s");
	assert_string_equal(start_with(rig, 180, 12, NAN), "");
}

static void test_relays_that_cannot_follow_are_named(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, PH, PULSED("period = \"60s\";"), 7);
	assert_says(start(rig), "pump pulses too seldom");
	assert_says(start(rig), "--duration of 80min");
	rig_configure(rig, PH,
	              CAUSTIC(PI) "relays = { lead = { mode = \"stage\"; loop = \"pid\"; }; };");
	assert_says(start(rig), "lead is a stage");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(test_the_pattern_is_added_and_recorded_and_leaves_no_bump),
		RIG_TEST(test_it_hands_back_the_output_that_the_water_needs),
		RIG_TEST(test_no_one_bubble_moves_what_it_hands_back),
		RIG_TEST(test_a_stall_over_the_last_slot_leaves_no_bump),
		RIG_TEST(test_a_gentle_pi_stands_in_for_wild_gains),
		RIG_TEST(test_a_loop_without_an_integral_is_tested_about_its_output),
		RIG_TEST(test_a_lowering_loop_is_held_the_other_way),
		RIG_TEST(test_two_sides_take_turns),
		RIG_TEST(test_one_stray_sample_takes_the_pattern_off_and_two_end_the_test),
		RIG_TEST(test_the_default_band_leaves_half_of_a_low_set_point),
		RIG_TEST(test_a_hold_ends_it_and_freezes_no_pattern),
		RIG_TEST(test_a_fault_ends_it),
		RIG_TEST(test_a_cleaning_ends_it),
		RIG_TEST(test_a_probe_that_leaves_the_vote_ends_it),
		RIG_TEST(test_failed_hardware_ends_it),
		RIG_TEST(test_a_critical_alarm_on_its_channel_ends_and_bars_it),
		RIG_TEST(test_a_critical_alarm_elsewhere_ends_it_if_it_is_new),
		RIG_TEST(test_a_dose_limit_holds_and_ends_it),
		RIG_TEST(test_new_settings_end_it),
		RIG_TEST(test_it_follows_its_loop_through_a_reload),
		RIG_TEST(test_a_restart_resumes_without_the_pattern),
		RIG_TEST(test_slew_holds_in_the_test_and_after_it),
		RIG_TEST(test_the_limits_clip_the_pattern),
		RIG_TEST(test_a_bad_request_is_refused_with_what_to_do),
		RIG_TEST(test_one_late_sample_is_no_reason_to_refuse),
		RIG_TEST(test_a_vote_has_the_pace_of_its_quickest_probe),
		RIG_TEST(test_relays_that_cannot_follow_are_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
