/* The Hand/Off/Auto switch. */
#include "rig.h"

static void hand_runs_an_aerator_whatever_its_sensor_says(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER("override = \"on\"; on_delay = 99;"));
	rig_feed(rig, 9);
	assert_int_equal(rig_relay(rig, 0)->cause, CAUSE_OVERRIDE);
	rig->unplugged[0] = true;
	rig_restart(rig, false, 1);
	assert_near(rig_time_on(rig, 0, 60), 60, 0);
}

static void off_holds_through_a_fault_and_a_restart(void **state)
{
	struct rig *rig = *state;

	rig_configure(
		rig, "",
		BLOWER("override = \"off\"; on_fault = \"on\"; on_stop = \"on\"; min_on = 9;"));
	rig_feed(rig, 0.2);
	rig->unplugged[0] = true;
	assert_near(rig_time_on(rig, 0, 60), 0, 0);
	rig_restart(rig, false, 1);
	assert_near(rig_time_on(rig, 0, 60), 0, 0);
}

static void motor_timers_still_apply(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "measure = \"do\";",
	              BLOWER("override = \"on\"; min_on = 20; min_off = 30;"));
	assert_near(rig_time_on(rig, 0, 35), 5, 0);
	rig_configure(rig, "measure = \"do\";",
	              BLOWER("override = \"off\"; min_on = 20; min_off = 30;"));
	assert_near(rig_time_on(rig, 0, 35), 15, 0);
}

static void dosing_in_hand_yields_and_ends_at_max_on(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP("override = \"on\"; max_on = 50;"));
	assert_false(rig_on(rig, 0));
	rig_signal(rig, SIGNAL_PH, 9);
	rig_run(rig, 9);
	rig_feed(rig, NAN);
	assert_false(rig_on(rig, 0));
	rig_feed(rig, 9);
	rig_run(rig, 10);
	analyzer_hold(rig->analyzer, 0, rig->now_us + 10 * US_PER_S);
	rig_step(rig);
	assert_false(rig_on(rig, 0));
	assert_near(rig_time_on(rig, 0, 200), 30, 0);
	assert_true(rig_relay(rig, 0)->latched);
}

static void dosing_without_max_on_takes_no_hand(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PUMP("override = \"on\";"));
	rig_signal(rig, SIGNAL_PH, 9);
	assert_near(rig_time_on(rig, 0, 10), 0, 0);
}

static void a_jet_in_hand_holds_its_channels(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "",
	              "relays = { jet = { mode = \"clean\"; override = \"on\"; }; };"
	              "cleaning = { jets = { channels = [\"a\"]; steps = ([\"jet\"]); }; };");
	assert_true(rig_on(rig, 0));
	assert_int_equal(rig_a(rig)->hold, HOLD_CLEANING);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(hand_runs_an_aerator_whatever_its_sensor_says),
		RIG_TEST(off_holds_through_a_fault_and_a_restart),
		RIG_TEST(motor_timers_still_apply),
		RIG_TEST(dosing_in_hand_yields_and_ends_at_max_on),
		RIG_TEST(dosing_without_max_on_takes_no_hand),
		RIG_TEST(a_jet_in_hand_holds_its_channels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
