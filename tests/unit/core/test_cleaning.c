#include "rig.h"

#define RELAYS "relays = { r3 = { mode = \"clean\"; }; r4 = { mode = \"clean\"; }; };"
#define TIMES "jet = 20; recovery = 60; "
#define JETS(name, channels, steps, keys)                                                          \
	name " = { channels = " channels "; steps = " steps "; " TIMES keys " };"
#define PROGRAM(steps, keys) RELAYS "cleaning = {" JETS("jets", "[\"a\", \"b\"]", steps, keys) "};"
#define ONE_VALVE "([\"r4\"], [\"r4\"])"

static unsigned cycles(const struct rig *rig, int program)
{
	return analyzer_cleaning(rig->analyzer, program)->cycles;
}

static bool demand(struct rig *rig, int program)
{
	bool taken = analyzer_clean(rig->analyzer, program, &rig->refusal);

	rig_step(rig);
	return taken;
}

/* The DCA-24 manual's example: two jets of 20 s, and a minute's recovery. */
static void run_example(struct rig *rig, const char *config, bool r3_second, bool r4_second)
{
	rig_configure(rig, "", config);
	rig_run(rig, 1.5);
	assert_true(demand(rig, 0));
	rig->samples[0].value = 9;
	for (int tenth = 0; tenth < 1000; tenth++) {
		bool second = tenth >= 200 && tenth < 400;
		assert_int_equal(rig_on(rig, 0), second && r3_second);
		assert_int_equal(rig_on(rig, 1), tenth < 200 || (second && r4_second));
		assert_int_equal(rig_a(rig)->hold, HOLD_CLEANING);
		assert_near(rig_a(rig)->reading.value, 5, 0);
		rig_run(rig, 0.1);
	}
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);
	assert_int_equal(analyzer_relay(rig->analyzer, 1)->switches, 2);
	rig_run(rig, 1);
	assert_near(rig_a(rig)->reading.value, 9, 0);
}

static void the_example_with_one_valve(void **state)
{
	run_example(*state, PROGRAM(ONE_VALVE, ""), false, true);
}

static void the_example_with_a_compressor(void **state)
{
	run_example(*state, PROGRAM("([\"r4\"], [\"r4\", \"r3\"])", ""), true, true);
}

static void the_example_with_special_plumbing(void **state)
{
	run_example(*state, PROGRAM("([\"r4\"], [\"r3\"])", ""), true, false);
}

static void a_demand_does_not_move_the_schedule(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PROGRAM(ONE_VALVE, "every = \"10min\";"));
	rig_run(rig, 200);
	assert_true(demand(rig, 0));
	assert_false(demand(rig, 0));
	rig_run(rig, 399.9);
	assert_int_equal(cycles(rig, 0), 1);
	rig_run(rig, 0.1);
	assert_int_equal(cycles(rig, 0), 2);
	rig_run(rig, 86400);
	assert_int_equal(cycles(rig, 0), 2 + 144);
}

static void off_ignores_a_demand(void **state)
{
	rig_configure(*state, "", PROGRAM(ONE_VALVE, "every = \"off\";"));
	assert_false(demand(*state, 0));
	assert_int_equal(cycles(*state, 0), 0);
}

static void the_next_cycle_waits_for_30_s_of_live_readings(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PROGRAM(ONE_VALVE, ""));
	rig_run(rig, 1.5);
	demand(rig, 0);
	rig_run(rig, 100);
	assert_true(demand(rig, 0));
	rig_run(rig, 29.999);
	assert_int_equal(cycles(rig, 0), 1);
	rig_run(rig, 0.001);
	assert_int_equal(cycles(rig, 0), 2);
}

static void the_solids_threshold_arms_only_from_below(void **state)
{
	static const double readings[] = { 9000, 7000, 9000, 9500, 7000, 8001 };
	static const unsigned expected[] = { 0, 0, 1, 1, 1, 2 };
	struct rig *rig = *state;

	rig_configure(rig, "", PROGRAM(ONE_VALVE, "tss_threshold = 8000;"));
	for (size_t i = 0; i < ARRAY_SIZE(readings); i++) {
		rig_signal(rig, SIGNAL_TSS_MG_L, readings[i]);
		rig_run(rig, 300);
		assert_int_equal(cycles(rig, 0), expected[i]);
	}
}

static void no_jet_goes_off_during_a_calibration(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", PROGRAM(ONE_VALVE, ""));
	analyzer_calibration_begin(rig->analyzer, 0, rig->now_us);
	assert_true(demand(rig, 0));
	rig_run(rig, 600);
	assert_int_equal(cycles(rig, 0), 0);
	rig_release(rig);
	assert_int_equal(cycles(rig, 0), 1);
}

static void programs_that_share_a_relay_take_turns(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "",
	              RELAYS "cleaning = {" JETS("one", "[\"a\"]", "([\"r4\"])", "")
	                      JETS("two", "[\"b\"]", "([\"r4\", \"r3\"])", "") "};");
	demand(rig, 0);
	demand(rig, 1);
	rig_run(rig, 79.9);
	assert_int_equal(cycles(rig, 1), 0);
	rig_run(rig, 0.1);
	assert_int_equal(cycles(rig, 1), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_example_with_one_valve),
		RIG_TEST(the_example_with_a_compressor),
		RIG_TEST(the_example_with_special_plumbing),
		RIG_TEST(a_demand_does_not_move_the_schedule),
		RIG_TEST(off_ignores_a_demand),
		RIG_TEST(the_next_cycle_waits_for_30_s_of_live_readings),
		RIG_TEST(the_solids_threshold_arms_only_from_below),
		RIG_TEST(no_jet_goes_off_during_a_calibration),
		RIG_TEST(programs_that_share_a_relay_take_turns),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
