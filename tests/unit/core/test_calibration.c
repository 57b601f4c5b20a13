#include "rig.h"

#define OK(refusal) assert_string_equal(refusal, "")

static void assert_reads(struct rig *rig, double signal, double expected, double tolerance)
{
	rig->samples[0].value = signal;
	rig_release(rig);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	assert_near(rig_a(rig)->reading.value, expected, tolerance);
}

static void a_reference_is_an_offset_and_a_slope_pivots_on_it(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_feed(rig, 0.33);
	assert_says(rig_calibrate(rig, PROCEDURE_SLOPE, 8), "Run \"reference\"");
	OK(rig_calibrate(rig, PROCEDURE_REFERENCE, 0.03));
	assert_says(rig_calibrate(rig, PROCEDURE_AIR, NAN), "Move the probe");
	assert_reads(rig, 7.3, 7, 1e-9);
	assert_says(rig_calibrate(rig, PROCEDURE_SLOPE, 1), "too close");
	OK(rig_calibrate(rig, PROCEDURE_SLOPE, 8));
	assert_reads(rig, 7.3, 8, 1e-9);
	assert_reads(rig, 0.33, 0.03, 1e-9);
}

static void the_value_is_the_final_reading(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].temperature = 20;
	rig_configure(rig, "salinity = 36.131; unit = \"%sat\";", "");
	rig_feed(rig, 8);
	OK(rig_calibrate(rig, PROCEDURE_AIR, NAN));
	assert_reads(rig, 8, 100, 1e-9);
	assert_near(rig_a(rig)->reading.base, 7.346, 0.003);
	OK(rig_calibrate(rig, PROCEDURE_FIELD, 90));
	assert_reads(rig, 8, 90, 1e-9);
}

static void relays_never_act_on_the_bucket(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "",
	              "relays = { r = { mode = \"low\"; channel = \"a\"; on = 2; off = 3; }; };");
	rig_feed(rig, 1);
	analyzer_calibration_begin(rig->analyzer, 0, rig->now_us);
	rig_feed(rig, 8);
	rig_run(rig, 1500);
	OK(rig_calibrate(rig, PROCEDURE_AIR, NAN));
	rig_run(rig, 1799);
	assert_true(rig_on(rig, 0));
	assert_near(rig_a(rig)->reading.value, 1, 0);
	rig_release(rig);
	assert_false(rig_on(rig, 0));
}

static void a_step_over_modbus_holds_only_while_it_averages(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 20;", "");
	rig_feed(rig, 8);

	int64_t began_us = rig->now_us;
	OK(rig_calibrate_step(rig, (struct calibration_step){ PROCEDURE_AIR, NAN, NAN, NAN }));
	assert_int_equal(rig->now_us - began_us, 20 * US_PER_S);
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);
	rig_run(rig, 1);
	assert_near(rig_a(rig)->reading.value, 8.263, 0.003);
}

static void limits_and_mistakes_are_refused(void **state)
{
	static const struct {
		enum signal signal;
		double value;
		enum procedure procedure;
		double given;
		const char *refusal;
	} rows[] = {
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_REFERENCE, 7.1, "offset would be 2.1" },
		{ SIGNAL_DO_MG_L, 4, PROCEDURE_AIR, NAN, "outside 0.5 to 2" },
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_REFERENCE, 95, "from 0 to 60 ppm" },
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_REFERENCE, NAN, "needs the true value" },
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_AIR, 100, "takes no value" },
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_ZERO, NAN, "Use one of: reference, slope, air" },
		{ SIGNAL_DO_MG_L, 5, PROCEDURE_ADJUST, NAN, "--offset" },
		{ SIGNAL_DO_MG_L, NAN, PROCEDURE_AIR, NAN, "needs a working sensor" },
		{ SIGNAL_ORP_MV, 30, PROCEDURE_OFFSET, NAN, "past ±200" },
		{ SIGNAL_PH_MV, 61, PROCEDURE_ONE_POINT, 7, "past ±60" },
		{ SIGNAL_PH_MV, 0, PROCEDURE_FINISH, NAN, "has 0" },
		{ SIGNAL_PH_MV, 0, PROCEDURE_FIELD, 8.1, "past ±60" },
		{ SIGNAL_PH_MV, 350, PROCEDURE_POINT, NAN, "no standard buffer" },
		{ SIGNAL_TSS_MG_L, 100, PROCEDURE_SPAN, 3000, "no snapshot" },
		{ SIGNAL_TSS_MG_L, 100, PROCEDURE_FIELD, 2001, "outside 0.05 to 20" },
	};
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_signal(rig, rows[i].signal, rows[i].value);
		assert_says(rig_calibrate(rig, rows[i].procedure, rows[i].given), rows[i].refusal);
	}
	assert_int_equal(rig->book.count, 0);
}

static void an_unsteady_signal_is_refused_with_its_drift(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_feed(rig, 7);
	rig->drift_per_poll = 0.05;
	assert_says(rig_calibrate(rig, PROCEDURE_AIR, NAN), "drift of +0.45 mg/L in 9 s");
}

static void a_fault_or_a_swap_in_mid_step_refuses_it(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_feed(rig, 8);
	copy_text(rig->samples[0].serial, SERIAL_SIZE, "77");
	assert_says(rig_calibrate(rig, PROCEDURE_AIR, NAN), "swapped");
	rig->unplugged[0] = true;
	assert_says(rig_calibrate(rig, PROCEDURE_AIR, NAN), "not responding");
}

static double electrode_mv(double ph, double celsius, double slope)
{
	return 12 + slope * 59.16 * (celsius + 273.15) / 298.15 * (7 - ph);
}

static const char *take_point(struct rig *rig, double ph, double slope, double given)
{
	rig_signal(rig, SIGNAL_PH_MV, electrode_mv(ph, rig->samples[0].temperature, slope));
	return rig_calibrate(rig, PROCEDURE_POINT, given);
}

/* The buffers' values at 10 °C, from the D700's table. */
static void point_auto_at_10_c_reads_true_at_35_c(void **state)
{
	static const double sets[][3] = {
		{ 7.06, 4.00, NAN }, { 7.06, 10.18, NAN }, { 10.18, 4.00, 7.06 },
		{ 6.92, 9.32, NAN }, { 6.92, 4.00, 9.32 }, { 4.00, 9.32, NAN },
	};
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		rig->samples[0].temperature = 10;
		for (int point = 0; point < 3 && !isnan(sets[i][point]); point++)
			OK(take_point(rig, sets[i][point], 0.94, NAN));
		OK(rig_calibrate(rig, PROCEDURE_FINISH, NAN));
		rig->samples[0].temperature = 35;
		for (int ph = 2; ph <= 12; ph++)
			assert_reads(rig, electrode_mv(ph, 35, 0.94), ph, 0.01);
	}
}

static void nist_buffers_without_the_alkaline_one_must_be_named(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "buffers = \"nist\";", "");
	OK(take_point(rig, 6.86, 0.97, NAN));
	OK(take_point(rig, 4.01, 0.97, NAN));
	OK(rig_calibrate(rig, PROCEDURE_FINISH, NAN));
	assert_reads(rig, electrode_mv(8, 25, 0.97), 8, 0.001);
}

static void the_misprinted_cells_are_mended(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "buffers = \"usa\";", "");
	rig->samples[0].temperature = 57.5;
	OK(take_point(rig, 9.8, 1, NAN));
	assert_near(analyzer_calibration_run(rig->analyzer, 0)->step.value, 9.80, 1e-9);
	rig->samples[0].temperature = 90;
	OK(take_point(rig, 4.2, 1, NAN));
	assert_near(analyzer_calibration_run(rig->analyzer, 0)->step.value, 4.20, 1e-9);
}

static void three_points_give_two_slopes(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	OK(take_point(rig, 7, 1, 7));
	assert_says(take_point(rig, 7, 1, NAN), "same buffer");
	assert_says(take_point(rig, 7, 1, 4), "same buffer");
	OK(take_point(rig, 4, 0.99, 4));
	OK(take_point(rig, 10, 0.92, 10));
	assert_says(take_point(rig, 12, 0.92, 12), "three points already");
	OK(rig_calibrate(rig, PROCEDURE_FINISH, NAN));
	assert_reads(rig, electrode_mv(5, 25, 0.99), 5, 0.001);
	assert_reads(rig, electrode_mv(9, 25, 0.92), 9, 0.001);

	OK(rig_calibrate(rig, PROCEDURE_ONE_POINT, 9.2));
	assert_reads(rig, electrode_mv(9, 25, 0.92), 9.2, 0.001);
}

static void min_slope_lets_a_tired_electrode_through(void **state)
{
	struct rig *rig = *state;

	for (int lenient = 0; lenient < 2; lenient++) {
		rig_configure(rig, lenient ? "min_slope = 80;" : "", "");
		OK(take_point(rig, 7, 0.85, 7));
		OK(take_point(rig, 4, 0.85, 4));
		if (!lenient)
			assert_says(rig_calibrate(rig, PROCEDURE_FINISH, NAN), "85.0 %");
	}
	OK(rig_calibrate(rig, PROCEDURE_FINISH, NAN));
}

static void points_do_not_outlast_their_hold(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	OK(take_point(rig, 7, 1, 7));
	rig_run(rig, 1801);
	OK(take_point(rig, 4, 1, 4));
	assert_says(rig_calibrate(rig, PROCEDURE_FINISH, NAN), "has 1");
}

static void orp_takes_the_standard_solution_by_default(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_signal(rig, SIGNAL_ORP_MV, 220);
	OK(rig_calibrate(rig, PROCEDURE_OFFSET, NAN));
	assert_reads(rig, 220, 235, 1e-9);
	OK(rig_calibrate_step(rig, (struct calibration_step){ PROCEDURE_ADJUST, NAN, -5, 1.1 }));
	assert_reads(rig, 100, 105, 1e-9);
	OK(rig_calibrate(rig, PROCEDURE_DEFAULT, NAN));
	assert_reads(rig, 100, 100, 0);
	assert_int_equal(rig->book.pages[0].entry_count, 3);
}

/* Beer and Lambert: twice the solids square the share of light that gets through. */
static void light_needs_a_zero_and_then_follows_its_span(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig->samples[0].reference = 1000;
	rig_signal(rig, SIGNAL_TSS_LIGHT, 800);
	assert_int_equal(rig_a(rig)->status, STATUS_NEEDS_ZERO);
	assert_says(rig_calibrate(rig, PROCEDURE_SNAPSHOT, NAN), "Run \"zero\" first");
	OK(rig_calibrate(rig, PROCEDURE_ZERO, NAN));
	assert_reads(rig, 800, 0, 1e-6);

	rig_feed(rig, 400);
	double unspanned = rig_a(rig)->reading.value;
	OK(rig_calibrate(rig, PROCEDURE_SNAPSHOT, NAN));
	assert_reads(rig, 400, unspanned, 0);

	rig_feed(rig, 200);
	OK(rig_calibrate(rig, PROCEDURE_SPAN, 2500));
	assert_near(rig_a(rig)->reading.value, 5000, 1e-6);
	rig->samples[0].reference = 500;
	assert_reads(rig, 200, 2500, 1e-6);
	OK(rig_calibrate(rig, PROCEDURE_DEFAULT_SPAN, NAN));
	assert_reads(rig, 200, unspanned, 1e-6);
}

static void a_span_allows_for_the_curve(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "curve = ([1000, 1200], [3000, 4000]);", "");
	rig_signal(rig, SIGNAL_TSS_MG_L, 1700);
	OK(rig_calibrate(rig, PROCEDURE_SNAPSHOT, NAN));
	OK(rig_calibrate(rig, PROCEDURE_SPAN, 3300));
	assert_reads(rig, 1700, 3300, 1e-6);
}

static void only_a_board_that_takes_a_zero_is_given_one(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig->samples[0].status = STATUS_NEEDS_ZERO;
	rig_signal(rig, SIGNAL_TSS_MG_L, 0);
	assert_says(rig_calibrate(rig, PROCEDURE_ZERO, NAN), "keypad");
	rig->samples[0].board_zeroes = true;
	rig_run(rig, 1);
	OK(rig_calibrate(rig, PROCEDURE_ZERO, NAN));
	assert_true(analyzer_calibration_run(rig->analyzer, 0)->on_board);
}

static void a_calibration_follows_its_sensor(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_feed(rig, 5);
	OK(rig_calibrate(rig, PROCEDURE_REFERENCE, 6));
	copy_text(rig->samples[0].serial, SERIAL_SIZE, "2000");
	copy_text(rig->samples[1].serial, SERIAL_SIZE, "1000");
	assert_reads(rig, 5, 5, 0);
	assert_near(analyzer_channel(rig->analyzer, 1)->reading.value, 6, 1e-9);
	assert_int_equal(rig_logged(rig, "b: found M10, serial 1000, with its stored calibration"),
	                 1);
}

static void without_a_serial_it_stays_with_the_channel(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].serial[0] = rig->samples[1].serial[0] = '\0';
	rig_configure(rig, "", "");
	rig_feed(rig, 5);
	OK(rig_calibrate(rig, PROCEDURE_REFERENCE, 6));
	assert_reads(rig, 5, 6, 1e-9);
	assert_near(analyzer_channel(rig->analyzer, 1)->reading.value, 5, 0);
}

static void the_reminder_counts_from_the_last_calibration(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "calibration_due = \"30d\";", "");
	rig_run(rig, 1000);
	OK(rig_calibrate(rig, PROCEDURE_REFERENCE, 5));
	rig->wall_s += 30 * 86400 - 2;
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->health, HEALTH_GOOD);
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->health, HEALTH_MAINTENANCE_REQUIRED);
}

static void a_held_thermometer_lends_the_buffers_temperature(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].thermometer = THERMOMETER_NONE;
	rig_configure(rig, "temperature_channel = \"b\";", "");
	rig_signal(rig, SIGNAL_PH_MV, 0);
	rig_run(rig, 2);
	analyzer_calibration_begin(rig->analyzer, 0, rig->now_us);
	analyzer_calibration_begin(rig->analyzer, 1, rig->now_us);
	rig->samples[1].temperature = 10;
	rig_run(rig, 2);

	/* The D700's table has the pH 7 buffer at 7.06 at 10 °C. */
	assert_string_equal(rig_calibrate(rig, PROCEDURE_POINT, NAN), "");
	assert_near(analyzer_calibration_run(rig->analyzer, 0)->step.value, 7.06, 1e-9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_reference_is_an_offset_and_a_slope_pivots_on_it),
		RIG_TEST(the_value_is_the_final_reading),
		RIG_TEST(relays_never_act_on_the_bucket),
		RIG_TEST(a_step_over_modbus_holds_only_while_it_averages),
		RIG_TEST(limits_and_mistakes_are_refused),
		RIG_TEST(an_unsteady_signal_is_refused_with_its_drift),
		RIG_TEST(a_fault_or_a_swap_in_mid_step_refuses_it),
		RIG_TEST(point_auto_at_10_c_reads_true_at_35_c),
		RIG_TEST(nist_buffers_without_the_alkaline_one_must_be_named),
		RIG_TEST(the_misprinted_cells_are_mended),
		RIG_TEST(three_points_give_two_slopes),
		RIG_TEST(min_slope_lets_a_tired_electrode_through),
		RIG_TEST(points_do_not_outlast_their_hold),
		RIG_TEST(orp_takes_the_standard_solution_by_default),
		RIG_TEST(light_needs_a_zero_and_then_follows_its_span),
		RIG_TEST(a_span_allows_for_the_curve),
		RIG_TEST(only_a_board_that_takes_a_zero_is_given_one),
		RIG_TEST(a_calibration_follows_its_sensor),
		RIG_TEST(without_a_serial_it_stays_with_the_channel),
		RIG_TEST(the_reminder_counts_from_the_last_calibration),
		RIG_TEST(a_held_thermometer_lends_the_buffers_temperature),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
