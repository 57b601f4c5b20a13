/* What relays do while nobody sees the water. */
#include "rig.h"

#define JETS                                                                                       \
	"cleaning = { jets = { channels = [\"a\"]; steps = ([\"jet\"]); jet = 5; recovery = 5; "   \
	"}; "                                                                                      \
	"};"

static void hold(struct rig *rig, double seconds)
{
	analyzer_hold(rig->analyzer, 0, rig->now_us + llround(seconds * US_PER_S));
	rig_step(rig);
}

static void begin(struct rig *rig)
{
	analyzer_calibration_begin(rig->analyzer, 0, rig->now_us);
	rig_step(rig);
}

static void on_hold_and_the_duty_decide(void **state)
{
	static const struct {
		enum signal signal;
		const char *relays;
		bool if_on, if_off;
	} rows[] = {
		{ SIGNAL_PH, PUMP("min_on = 50; off_delay = 50;"), false, false },
		{ SIGNAL_ORP_MV, PUMP(""), false, false },
		{ SIGNAL_PH, PUMP("dosing = false;"), true, false },
		{ SIGNAL_PH, PUMP("on_hold = \"freeze\";"), true, false },
		{ SIGNAL_PH, PUMP("on_hold = \"on\";"), true, true },
		{ SIGNAL_TSS_MG_L, PUMP(""), true, false },
		{ SIGNAL_DO_MG_L, PUMP(""), true, false },
		{ SIGNAL_DO_MG_L, PUMP("dosing = true;"), false, false },
		{ SIGNAL_DO_MG_L, PUMP("on_hold = \"off\";"), false, false },
		{ SIGNAL_DO_MG_L, PUMP("on_hold = \"on\";"), true, true },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(rows); i++) {
		bool on = i % 2;

		rig_configure(rig, "", "");
		rig_signal(rig, rows[i / 2].signal, on ? 5 : 9);
		rig_configure(rig, "", rows[i / 2].relays);
		rig_run(rig, 100);
		assert_int_equal(rig_on(rig, 0), on);
		hold(rig, 60);
		rig_feed(rig, on ? 9 : 5);
		assert_int_equal(rig_on(rig, 0), on ? rows[i / 2].if_on : rows[i / 2].if_off);
		rig_release(rig);
	}
}

static void dosing_runs_on_through_a_cleaning_but_never_starts(void **state)
{
	struct rig *rig = *state;

	rig_configure(
		rig, "",
		"relays = { pump = { mode = \"low\"; channel = \"a\"; on = 6.5; off = 7; };"
		"late = { mode = \"low\"; channel = \"a\"; on = 6.5; off = 7; on_delay = 3; };"
		"jet = { mode = \"clean\"; }; };" JETS);
	rig_signal(rig, SIGNAL_PH, 5);
	assert_true(analyzer_clean(rig->analyzer, 0, &rig->refusal));
	rig_step(rig);
	assert_near(rig_time_on(rig, 1, 10.9), 0, 0);
	assert_int_equal(rig_relay(rig, 0)->switches, 1);
	assert_near(rig_time_on(rig, 1, 5.1), 2, 0);
}

static void a_release_starts_no_pump_before_a_live_sample(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP(""));
	rig_signal(rig, SIGNAL_PH, 5);
	hold(rig, 60);
	rig_feed(rig, 11.5);
	analyzer_release_channel(rig->analyzer, 0);
	rig_step(rig);
	assert_near(rig_time_on(rig, 0, 5), 0, 0);
}

static void a_fault_in_a_hold_lasts_until_a_live_reading(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER("on_fault = \"on\";"));
	rig_feed(rig, 5);
	hold(rig, 20);
	rig_feed(rig, NAN);
	rig_feed(rig, 5);
	assert_int_equal(rig_relay(rig, 0)->cause, CAUSE_FAULT);
	assert_near(rig_time_on(rig, 0, 30), 19, 0);
}

static void a_lifted_probe_that_fails_doses_nothing(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP("on_fault = \"on\";"));
	rig_signal(rig, SIGNAL_PH, 8);
	begin(rig);
	rig->unplugged[0] = true;
	assert_near(rig_time_on(rig, 0, 3600), 0, 0);
}

static void a_hold_outlasts_a_crash_and_an_aerator_then_runs(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER(""));
	rig_feed(rig, 5);
	hold(rig, 100);
	rig_run(rig, 30);
	rig_restart(rig, false, 20);
	assert_int_equal(rig_a(rig)->hold, HOLD_MANUAL);
	/* 50 s are left, and the date may be 3 s out. */
	assert_near(rig_time_on(rig, 0, 100), 53.5, 0.5);
}

static void setting_the_date_before_a_crash_does_not_shorten_a_hold(void **state)
{
	static const int jumps_s[] = { 1, 2, 30, 86400 };
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER(""));
	for (size_t i = 0; i < ARRAY_SIZE(jumps_s); i++) {
		rig_feed(rig, 5);
		hold(rig, 100);
		rig->wall_s += jumps_s[i];
		rig_run(rig, 10);
		rig_restart(rig, false, 0);
		rig_run(rig, 89.9);
		assert_int_equal(rig_a(rig)->hold, HOLD_MANUAL);
		rig_run(rig, 4);
		assert_int_equal(rig_a(rig)->hold, HOLD_NONE);
	}
}

static void a_hold_that_ran_out_waits_for_a_person(void **state)
{
	struct rig *rig = *state;

	rig_configure(
		rig, "dampening = 30;",
		"relays = { alarm = { mode = \"alarm\"; };"
		"blower = { mode = \"low\"; channel = \"a\"; on = 1.5; off = 2.5; };"
		"feed = { mode = \"low\"; channel = \"a\"; on = 9; off = 10; dosing = true; }; };");
	rig_feed(rig, 5);
	begin(rig);
	rig_feed(rig, 8);
	rig_run(rig, 1798);
	assert_true(rig_on(rig, 0) && !rig_on(rig, 1));
	rig_run(rig, 1);
	assert_int_equal(rig_logged(rig, "hold ran out"), 1);
	for (int i = 0; i < 3; i++) {
		rig_run(rig, 40);
		assert_true(!rig_on(rig, 0) && rig_on(rig, 1) && !rig_on(rig, 2));
		if (i == 0)
			begin(rig);
		else
			rig_restart(rig, false, 7200);
	}
	rig_run(rig, 40);
	rig->samples[0].value = 5;
	rig_release(rig);
	assert_near(rig_a(rig)->reading.value, 5, 0);
	assert_true(rig_on(rig, 0) && !rig_on(rig, 1) && rig_on(rig, 2));
}

static void a_long_hold_starts_the_average_afresh(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 30;", "");
	rig_run(rig, 60);
	hold(rig, 30.5);
	rig->samples[0].value = 0.5;
	rig_run(rig, 31);
	assert_near(rig_a(rig)->reading.value, 0.5, 0);
}

static void apply_settings(struct rig *rig)
{
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
}

static void every_hold_covers_the_whole_probe(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "relays = { jet = { mode = \"clean\"; }; };" JETS);
	copy_text(rig->settings.channels[1].wiring, WIRING_SIZE, rig->settings.channels[0].wiring);
	apply_settings(rig);
	rig_run(rig, 2);

	const struct channel_state *b = analyzer_channel(rig->analyzer, 1);
	hold(rig, 60);
	assert_int_equal(b->hold, HOLD_MANUAL);
	analyzer_release_channel(rig->analyzer, 1);
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);

	analyzer_clean(rig->analyzer, 0, &rig->refusal);
	rig_step(rig);
	assert_int_equal(b->hold, HOLD_CLEANING);
	rig_run(rig, 20);
	analyzer_calibration_start(rig->analyzer, 0,
	                           &(struct calibration_step){ PROCEDURE_FIELD, 5, NAN, NAN },
	                           rig->now_us);
	rig_step(rig);
	assert_int_equal(b->hold, HOLD_CALIBRATION);
}

static void a_hold_follows_the_wiring_through_a_rename(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	begin(rig);
	copy_text(rig->settings.channels[0].name, NAME_SIZE, "b");
	copy_text(rig->settings.channels[1].name, NAME_SIZE, "a");
	apply_settings(rig);
	copy_text(rig->settings.channels[0].name, NAME_SIZE, "c");
	for (int i = 0; i < 2; i++) {
		assert_int_equal(rig_a(rig)->hold, HOLD_CALIBRATION);
		assert_int_equal(analyzer_channel(rig->analyzer, 1)->hold, HOLD_NONE);
		rig_restart(rig, false, 1);
	}
}

static void a_save_that_stalls_does_not_keep_the_hold(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_run(rig, 1);
	analyzer_calibration_start(rig->analyzer, 0,
	                           &(struct calibration_step){ PROCEDURE_FIELD, 5, NAN, NAN },
	                           rig->now_us);
	rig_step(rig);
	rig_run(rig, 15);
	assert_int_equal(analyzer_calibration_run(rig->analyzer, 0)->phase, CALIBRATION_PROPOSED);
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(on_hold_and_the_duty_decide),
		RIG_TEST(dosing_runs_on_through_a_cleaning_but_never_starts),
		RIG_TEST(a_release_starts_no_pump_before_a_live_sample),
		RIG_TEST(a_fault_in_a_hold_lasts_until_a_live_reading),
		RIG_TEST(a_lifted_probe_that_fails_doses_nothing),
		RIG_TEST(a_hold_outlasts_a_crash_and_an_aerator_then_runs),
		RIG_TEST(setting_the_date_before_a_crash_does_not_shorten_a_hold),
		RIG_TEST(a_hold_that_ran_out_waits_for_a_person),
		RIG_TEST(a_long_hold_starts_the_average_afresh),
		RIG_TEST(every_hold_covers_the_whole_probe),
		RIG_TEST(a_hold_follows_the_wiring_through_a_rename),
		RIG_TEST(a_save_that_stalls_does_not_keep_the_hold),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
