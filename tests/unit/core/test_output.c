#include "rig.h"

#define LOOP(keys) "outputs = { o = { channel = \"a\"; min = 0; max = 10; " keys " }; };"

static double level(const struct rig *rig)
{
	return analyzer_output(rig->analyzer, 0)->value;
}

static void each_range_scales_and_clamps(void **state)
{
	static const struct {
		const char *config;
		double at_0, at_8_3, at_12;
	} rows[] = {
		{ LOOP("range = \"4-20mA\";"), 4, 17.28, 20 },
		{ LOOP("range = \"0-20mA\";"), 0, 16.6, 20 },
		{ LOOP("range = \"20-4mA\";"), 20, 6.72, 4 },
		{ LOOP("range = \"0-1V\";"), 0, 0.83, 1 },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_configure(rig, "", rows[i].config);
		rig_feed(rig, 0);
		assert_near(level(rig), rows[i].at_0, 1e-9);
		rig_feed(rig, 8.3);
		assert_near(level(rig), rows[i].at_8_3, 1e-9);
		rig_feed(rig, 12);
		assert_near(level(rig), rows[i].at_12, 1e-9);
	}
}

static void a_fault_gives_the_chosen_level(void **state)
{
	static const struct {
		const char *config;
		double ma;
	} rows[] = {
		{ LOOP(""), 4 },
		{ LOOP("on_fault = \"high\";"), 20 },
		{ LOOP("on_fault = \"hold\";"), 12 },
		{ LOOP("on_fault = \"ne43-low\";"), 3.5 },
		{ LOOP("on_fault = \"ne43-high\";"), 21.5 },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_configure(rig, "", rows[i].config);
		rig_feed(rig, 5);
		rig_feed(rig, NAN);
		assert_near(level(rig), rows[i].ma, 0);
		assert_true(analyzer_output(rig->analyzer, 0)->faulted);
	}
}

static void hold_means_low_without_a_living_channel(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", LOOP("on_fault = \"hold\";"));
	assert_near(level(rig), 4, 0);
	rig_feed(rig, 5);
	rig_configure(rig, "enabled = false;", LOOP("on_fault = \"hold\";"));
	assert_near(level(rig), 4, 0);
}

static void trims_apply_at_both_ends(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", LOOP("trim_low = 0.1; trim_high = -0.3;"));
	rig_feed(rig, 0);
	assert_near(analyzer_output(rig->analyzer, 0)->trimmed, 4.1, 1e-9);
	rig_feed(rig, 10);
	assert_near(analyzer_output(rig->analyzer, 0)->trimmed, 19.7, 1e-9);
	assert_near(level(rig), 20, 0);
}

static void a_silent_channel_can_give_way_to_anothers_temperature(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", LOOP("fallback_channel = \"b\";"));
	rig->unplugged[0] = true;
	rig_run(rig, 3);
	assert_near(level(rig), 12, 1e-9);
}

static void a_test_ends_by_itself(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", LOOP(""));
	rig_run(rig, 1.5);
	analyzer_test_output(rig->analyzer, 0, 19, rig->now_us);
	rig_step(rig);
	rig_run(rig, 299.999);
	assert_near(level(rig), 19, 0);
	rig_run(rig, 0.001);
	assert_near(level(rig), 12, 0);
}

static void a_remote_output_faults_when_writes_stop(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "",
	              "outputs = { o = { source = \"remote\"; remote_timeout = 2.5; }; };");
	analyzer_drive_output(rig->analyzer, 0, 0.75, rig->now_us);
	rig_step(rig);
	rig_run(rig, 2.499);
	assert_near(level(rig), 16, 0);
	rig_run(rig, 0.001);
	assert_near(level(rig), 4, 0);
}

static void a_fault_that_is_no_channels_is_logged_once(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].thermometer = THERMOMETER_NONE;
	rig_configure(
		rig, "",
		"outputs = { far = { source = \"remote\"; remote_timeout = 5; };"
		"  warm = { channel = \"a\"; source = \"temperature\"; min = 0; max = 50; }; };"
		"relays = { pump = { mode = \"remote\"; remote_timeout = 5; };"
		"  heater = { mode = \"low\"; channel = \"a\"; source = \"temperature\"; "
		"on = 9; off = 9; }; };");
	analyzer_drive_output(rig->analyzer, 0, 0.75, rig->now_us);
	rig_run(rig, 600);
	assert_int_equal(rig_logged(rig, "no Modbus write came"), 2);
	assert_int_equal(rig_logged(rig, "gives no temperature"), 2);

	analyzer_force_relay(rig->analyzer, 0, false, rig->now_us);
	rig_step(rig);
	assert_int_equal(rig_logged(rig, "pump: that fault is over"), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(each_range_scales_and_clamps),
		RIG_TEST(a_fault_gives_the_chosen_level),
		RIG_TEST(hold_means_low_without_a_living_channel),
		RIG_TEST(trims_apply_at_both_ends),
		RIG_TEST(a_silent_channel_can_give_way_to_anothers_temperature),
		RIG_TEST(a_test_ends_by_itself),
		RIG_TEST(a_remote_output_faults_when_writes_stop),
		RIG_TEST(a_fault_that_is_no_channels_is_logged_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
