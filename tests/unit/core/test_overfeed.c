/* max_on and max_per_day, through faults, crashes and renames. */
#include "rig.h"

static void start_dosing(struct rig *rig, const char *relays)
{
	rig_configure(rig, "", relays);
	rig_signal(rig, SIGNAL_PH, 5);
	assert_true(rig_on(rig, 0));
}

static void time_off_never_clears_the_count(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 100;"));
	rig_run(rig, 19);
	rig_feed(rig, NAN);
	rig_feed(rig, 5);
	rig_run(rig, 20);
	analyzer_hold(rig->analyzer, 0, rig->now_us + 10 * US_PER_S);
	rig_step(rig);
	rig_feed(rig, 9);
	rig_feed(rig, 5);
	rig_run(rig, 9);
	analyzer_test_relay(rig->analyzer, 0, true, rig->now_us);
	rig_step(rig);
	rig_run(rig, 300);
	assert_near(rig_time_on(rig, 0, 200), 60, 0);
	assert_int_equal(rig_relay(rig, 0)->latch, LATCH_MAX_ON);
}

static void the_off_point_or_a_release_clears_it(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 100;"));
	rig_run(rig, 90);
	rig_feed(rig, 7.01);
	rig_feed(rig, 5);
	rig_run(rig, 90);
	analyzer_release_relay(rig->analyzer, 0);
	rig_step(rig);
	assert_near(rig_time_on(rig, 0, 200), 100, 0);
}

static void an_electrode_stuck_at_the_off_point_does_not(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 100;"));
	rig->samples[0].value = 7;
	assert_near(rig_time_on(rig, 0, 200), 100, 0);
}

static void a_remote_relay_counts_until_it_is_written_off(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "relays = { r = { mode = \"remote\"; max_on = 10; }; };");
	for (int i = 0; i < 6; i++) {
		analyzer_force_relay(rig->analyzer, 0, i % 2, rig->now_us);
		rig_step(rig);
		assert_near(rig_time_on(rig, 0, 9), i % 2 * 9, 0);
	}
	assert_near(rig_time_on(rig, 0, 9), 1, 0);
}

static void no_run_of_crashes_doses_more(void **state)
{
	struct rig *rig = *state;

	for (int every_ms = 1100; every_ms < 150000; every_ms = every_ms * 17 / 10) {
		double dosed_s = 0;

		start_dosing(rig, PUMP("max_on = 100;"));
		for (int i = 0; i < 200; i++) {
			dosed_s += rig_time_on(rig, 0, every_ms / 1000.0);
			rig_restart(rig, false, i % 2 ? -3600 : 86400);
		}
		assert_true(dosed_s > 0 && dosed_s <= 100);
		assert_true(rig_relay(rig, 0)->latched);
		analyzer_release_relay(rig->analyzer, 0);
	}
}

/* What is left of a module's last pulse, at most. */
#define PULSE_S 9

static void put_on_a_module(struct rig *rig)
{
	rig->settings.relays[0].place = (struct module_place){ "board", "line" };
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
}

/* The probe is on the same line. Returns how long the relay ran on. */
static double lose_the_line(struct rig *rig, double reading_after)
{
	double ran_on_s = rig_on(rig, 0) ? PULSE_S : 0;

	rig_feed(rig, NAN);
	analyzer_relay_hardware(rig->analyzer, 0, "no reply");
	rig_step(rig);
	rig_run(rig, 20);
	analyzer_relay_hardware(rig->analyzer, 0, NULL);
	rig_feed(rig, reading_after);
	return ran_on_s;
}

static void a_loose_wire_to_a_module_doses_one_pulse_more_at_most(void **state)
{
	struct rig *rig = *state;
	double dosed_s = 0;

	start_dosing(rig, PUMP("max_on = 100;"));
	put_on_a_module(rig);
	for (int i = 0; i < 100; i++) {
		dosed_s += rig_time_on(rig, 0, 2);
		dosed_s += lose_the_line(rig, 5);
	}
	assert_true(dosed_s > 50 && dosed_s <= 100 + PULSE_S);
	assert_int_equal(rig_relay(rig, 0)->latch, LATCH_MAX_ON);
}

static void so_does_a_run_of_power_cuts_that_spare_the_module(void **state)
{
	struct rig *rig = *state;

	for (int every_ms = 1100; every_ms < 60000; every_ms = every_ms * 17 / 10) {
		double dosed_s = 0;

		start_dosing(rig, PUMP("max_on = 40;"));
		put_on_a_module(rig);
		for (int i = 0; i < 50; i++) {
			dosed_s += rig_time_on(rig, 0, every_ms / 1000.0);
			dosed_s += rig_on(rig, 0) ? PULSE_S : 0;
			rig_restart(rig, false, 30);
		}
		assert_true(dosed_s > 0 && dosed_s <= 40 + PULSE_S);
		assert_true(rig_relay(rig, 0)->latched);
		analyzer_release_relay(rig->analyzer, 0);
	}
}

static void a_lost_module_costs_an_aerator_nothing(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER("max_on = 100;"));
	put_on_a_module(rig);
	rig_signal(rig, SIGNAL_DO_MG_L, 1);
	for (int i = 0; i < 10; i++)
		lose_the_line(rig, 1);
	assert_true(rig_time_on(rig, 0, 200) >= 90);
}

static void nor_a_pump_that_has_not_run(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP("max_per_day = 100;"));
	put_on_a_module(rig);
	rig_signal(rig, SIGNAL_PH, 8);
	for (int i = 0; i < 10; i++)
		lose_the_line(rig, 8);
	rig_feed(rig, 5);
	assert_near(rig_time_on(rig, 0, 200), 100, 0);
}

static void a_crash_costs_an_eighth_at_most_and_a_clean_stop_nothing(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 80;"));
	rig_run(rig, 23);
	rig_restart(rig, true, 5);
	assert_near(rig_time_on(rig, 0, 18), 17, 0);
	rig_restart(rig, false, 5);
	assert_near(rig_time_on(rig, 0, 100), 35, 5);
}

static void crashes_while_latched_take_nothing_from_the_day(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 100; max_per_day = 150;"));
	assert_near(rig_time_on(rig, 0, 200), 100, 0);
	for (int i = 0; i < 5; i++) {
		rig_restart(rig, false, 5);
		rig_run(rig, 2);
	}
	analyzer_release_relay(rig->analyzer, 0);
	rig_step(rig);
	assert_near(rig_time_on(rig, 0, 200), 50, 0);
}

static void short_doses_do_not_wear_the_disk(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = \"10min\";"));

	int saves = rig->saves;
	for (int i = 0; i < 100; i++) {
		rig_feed(rig, 5);
		rig_run(rig, 30);
		rig_feed(rig, 8);
	}
	assert_int_equal(rig->saves, saves);
}

static double dose_for(struct rig *rig, double seconds)
{
	rig_feed(rig, 5);

	double dosed_s = rig_time_on(rig, 0, seconds - 1);
	rig->samples[0].value = 8;
	return dosed_s + rig_time_on(rig, 0, 1);
}

static void max_per_day_is_of_any_24_hours(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP("max_per_day = 1000;"));
	rig_signal(rig, SIGNAL_PH, 8);
	assert_near(dose_for(rig, 600), 600, 0);
	rig_restart(rig, true, 20 * 3600);
	assert_near(dose_for(rig, 300), 300, 0);
	rig_run(rig, 4.5 * 3600);
	assert_near(dose_for(rig, 600), 600, 0);
	assert_near(dose_for(rig, 600), 100, 0);
	assert_int_equal(rig_relay(rig, 0)->latch, LATCH_MAX_PER_DAY);
	assert_false(rig_on(rig, 1));

	analyzer_release_relay(rig->analyzer, 0);
	assert_near(dose_for(rig, 2000), 1000, 0);
}

static void a_release_of_max_on_leaves_the_day(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 100; max_per_day = 150;"));
	assert_near(rig_time_on(rig, 0, 200), 100, 0);
	analyzer_release_relay(rig->analyzer, 0);
	rig_step(rig);
	assert_near(rig_time_on(rig, 0, 200), 50, 0);
}

static void setting_the_date_does_not_age_the_day(void **state)
{
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_per_day = 1000;"));
	rig_run(rig, 900);
	rig_feed(rig, 8);
	rig->wall_s += 30 * 86400;
	rig_run(rig, 1);
	rig_restart(rig, false, 1);
	assert_true(dose_for(rig, 500) <= 100);
}

static void a_latch_follows_the_pin_or_else_the_name(void **state)
{
	static const struct {
		const char *relays;
		bool latched;
	} rows[] = {
		{ RIG_RELAY("caustic", "on = 6.5; off = 7; gpio = \"GPIO5\";"), true },
		{ RIG_RELAY("CAUSTIC", "on = 6.5; off = 7; gpio = \"GPIO6\";"), true },
		{ RIG_RELAY("other", "on = 6.5; off = 7; gpio = \"GPIO7\";"), false },
		{ RIG_RELAY("back", "on = 6.5; off = 7; gpio = \"GPIO6\";"), true },
	};
	struct rig *rig = *state;

	start_dosing(rig, PUMP("max_on = 5; gpio = \"GPIO5\";"));
	rig_run(rig, 5);
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_configure(rig, "", rows[i].relays);
		assert_int_equal(rig_relay(rig, 0)->latched, rows[i].latched);
		rig_restart(rig, false, 1);
		assert_int_equal(rig_relay(rig, 0)->latched, rows[i].latched);
	}
}

static void a_disk_that_takes_nothing_latches_only_dosing(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER("max_on = 99;"));
	analyzer_latch_unknown_counts(rig->analyzer, false);
	rig_feed(rig, 1);
	assert_true(rig_on(rig, 0));

	rig_configure(rig, "measure = \"ph\";", PUMP("max_on = 99;"));
	analyzer_latch_unknown_counts(rig->analyzer, false);
	rig_signal(rig, SIGNAL_PH, 5);
	assert_int_equal(rig_relay(rig, 0)->latch, LATCH_STATE);
	assert_false(rig_on(rig, 0));
}

static void time_that_went_unrecorded_counts_for_the_day_under_a_latch_too(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "measure = \"ph\";", PUMP("max_per_day = 1000;"));
	analyzer_count_unrecorded(rig->analyzer, 600 * US_PER_S);
	analyzer_latch_unknown_counts(rig->analyzer, false);
	rig_signal(rig, SIGNAL_PH, 5);
	assert_int_equal(rig_relay(rig, 0)->latch, LATCH_STATE);
	analyzer_release_relay(rig->analyzer, 0);
	rig_step(rig);
	assert_near(rig_time_on(rig, 0, 2000), 400, 0.001);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(time_off_never_clears_the_count),
		RIG_TEST(the_off_point_or_a_release_clears_it),
		RIG_TEST(an_electrode_stuck_at_the_off_point_does_not),
		RIG_TEST(a_remote_relay_counts_until_it_is_written_off),
		RIG_TEST(no_run_of_crashes_doses_more),
		RIG_TEST(a_loose_wire_to_a_module_doses_one_pulse_more_at_most),
		RIG_TEST(so_does_a_run_of_power_cuts_that_spare_the_module),
		RIG_TEST(a_lost_module_costs_an_aerator_nothing),
		RIG_TEST(nor_a_pump_that_has_not_run),
		RIG_TEST(a_crash_costs_an_eighth_at_most_and_a_clean_stop_nothing),
		RIG_TEST(crashes_while_latched_take_nothing_from_the_day),
		RIG_TEST(short_doses_do_not_wear_the_disk),
		RIG_TEST(max_per_day_is_of_any_24_hours),
		RIG_TEST(a_release_of_max_on_leaves_the_day),
		RIG_TEST(setting_the_date_does_not_age_the_day),
		RIG_TEST(a_latch_follows_the_pin_or_else_the_name),
		RIG_TEST(a_disk_that_takes_nothing_latches_only_dosing),
		RIG_TEST(time_that_went_unrecorded_counts_for_the_day_under_a_latch_too),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
