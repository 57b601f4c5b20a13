/* What a loop keeps over a restart. */
#include "loop_rig.h"

static void a_restart_resumes_from_the_stored_integral(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_restart(rig, true, 86400);
	assert_output(rig, 100);
	assert_cause(rig, "stop");
	rig_feed(rig, 4);
	assert_output(rig, 50);

	rig_feed(rig, 5);
	rig_wind_to(rig, 60);
	rig_run(rig, 300);
	rig_restart(rig, false, 60);
	rig_feed(rig, 5);
	assert_output(rig, 60);
}

static void with_its_integral_lost_an_aerator_starts_high_and_dosing_low(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, OXYGEN, BASIN("on_fault = 80;"));
	analyzer_latch_unknown_counts(rig->analyzer, true);
	rig_feed(rig, 5);
	assert_output(rig, 80);

	rig_configure(rig, PH, SUMP("on_fault = 80;"));
	analyzer_latch_unknown_counts(rig->analyzer, true);
	rig_signal(rig, SIGNAL_PH, 7);
	assert_output(rig, 0);
}

static void the_integral_is_stored_every_five_minutes_while_it_moves(void **state)
{
	struct rig *rig = *state;

	rig_start_loop(rig, OXYGEN, BASIN(""), 4.9);
	rig->saves = 0;
	rig_run(rig, 3600);
	assert_int_equal(rig->saves, 12);
	rig->samples[0].value = 5;
	rig_run(rig, 300);
	rig->saves = 0;
	rig_run(rig, 3600);
	assert_int_equal(rig->saves, 0);
}

static void dosing_forgets_an_integral_that_is_an_hour_old_or_of_unknown_age(void **state)
{
	static const struct {
		bool clean;
		double away_s, output;
	} cases[] = {
		{ true, 3500, 40 }, { false, 3200, 40 }, { true, 3700, 0 }, { true, -600, 0 }
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_start_at_40(rig, PH, SUMP(""), 7);
		rig_run(rig, 7200);
		rig_restart(rig, cases[i].clean, cases[i].away_s);
		assert_output(rig, 0);
		rig_feed(rig, 7);
		assert_output(rig, cases[i].output);
	}
}

static void manual_keeps_its_output_over_a_restart(void **state)
{
	struct rig *rig = *state;

	rig_start_at_40(rig, OXYGEN, BASIN(""), 5);
	rig_configure(rig, OXYGEN, BASIN("mode = \"manual\";"));
	rig_restart(rig, false, 60);
	assert_output(rig, 40);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_restart_resumes_from_the_stored_integral),
		RIG_TEST(with_its_integral_lost_an_aerator_starts_high_and_dosing_low),
		RIG_TEST(the_integral_is_stored_every_five_minutes_while_it_moves),
		RIG_TEST(dosing_forgets_an_integral_that_is_an_hour_old_or_of_unknown_age),
		RIG_TEST(manual_keeps_its_output_over_a_restart),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
