/* Sensors that answer, and are wrong. */
#include "rig.h"

static void assert_error(const struct rig *rig, const char *part)
{
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
	assert_says(rig_a(rig)->detail, part);
}

static void give_serial(struct rig *rig, int channel, const char *serial)
{
	copy_text(rig->samples[channel].serial, SERIAL_SIZE, serial);
	rig_run(rig, 1);
}

static void adjust(struct rig *rig, double gain)
{
	assert_string_equal(rig_calibrate_step(rig, (struct calibration_step){ PROCEDURE_ADJUST,
	                                                                       NAN, NAN, gain }),
	                    "");
}

static double gain_of(const struct rig *rig, int channel)
{
	return analyzer_channel(rig->analyzer, channel)->constants.gain;
}

static void serial_pins_a_channel(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "serial = \"1000\";", "");
	give_serial(rig, 0, "01000");
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	give_serial(rig, 0, "2000");
	assert_error(rig, "this is sensor 2000");
	rig_configure(rig, "serial = \"2000\";", "");
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
}

static void a_sensor_with_no_serial_takes_the_channels(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	give_serial(rig, 0, "");
	adjust(rig, 1.1);
	rig_configure(rig, "serial = \"first\";", "");
	assert_string_equal(rig_a(rig)->sample.serial, "first");
	assert_near(gain_of(rig, 0), 1.1, 0);
	adjust(rig, 1.2);
	rig_configure(rig, "serial = \"second\";", "");
	adjust(rig, 1.3);
	rig_configure(rig, "serial = \"first\";", "");
	assert_near(gain_of(rig, 0), 1.2, 0);
}

static void twins_start_from_one_calibration_and_then_part(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_run(rig, 1);
	adjust(rig, 1.1);
	give_serial(rig, 1, "1000");
	assert_near(gain_of(rig, 1), 1.1, 0);
	adjust(rig, 1.2);

	rig->unplugged[1] = true;
	rig_restart(rig, false, 1);
	rig_run(rig, 5);
	assert_near(gain_of(rig, 0), 1.2, 0);
	adjust(rig, 1.3);
	rig->unplugged[1] = false;
	rig_run(rig, 1);
	assert_near(gain_of(rig, 0), 1.3, 0);
	assert_near(gain_of(rig, 1), 1.1, 0);
}

static void a_serial_of_zero_is_none(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	give_serial(rig, 0, "0000");
	adjust(rig, 1.2);
	rig->unplugged[0] = true;
	rig_run(rig, 5);
	give_serial(rig, 1, "0000");
	assert_near(gain_of(rig, 1), 1, 0);
}

static void a_channel_that_drives_remembers_its_measure(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", BLOWER("on_fault = \"on\";"));
	rig_feed(rig, 5);
	rig->samples[0].signal = SIGNAL_TSS_MG_L;
	rig_restart(rig, false, 60);
	rig_feed(rig, 3000);
	assert_error(rig, "this channel had do");
	assert_true(rig_on(rig, 0));
	rig_configure(rig, "measure = \"tss\";", BLOWER(""));
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
}

static void frozen_after_counts_only_live_time(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "frozen_after = 100;", "");
	rig_run(rig, 51);
	analyzer_hold(rig->analyzer, 0, rig->now_us + 500 * US_PER_S);
	rig_step(rig);
	rig_run(rig, 550);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	rig_run(rig, 1);
	assert_error(rig, "frozen_after");
	rig_feed(rig, 5.001);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
}

static void left_out_it_only_asks_for_maintenance(void **state)
{
	static const struct {
		const char *keys;
		enum signal signal;
		double value;
		int hours; /* 0: never */
	} rows[] = {
		{ "", SIGNAL_DO_MG_L, 0.5, 6 }, { "", SIGNAL_DO_MG_L, 0.49 },
		{ "", SIGNAL_DO_MG_L, 0, 6 },   { "", SIGNAL_PH, 7, 24 },
		{ "", SIGNAL_ORP_MV, 200 },     { "frozen_after = 0;", SIGNAL_DO_MG_L, 5 },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_configure(rig, rows[i].keys, "");
		rig_signal(rig, rows[i].signal, rows[i].value);
		rig_run(rig, (rows[i].hours ? rows[i].hours : 25) * 3600 - 1);
		assert_int_equal(rig_a(rig)->health, HEALTH_GOOD);
		rig_run(rig, 1);
		assert_int_equal(rig_a(rig)->health,
		                 rows[i].hours ? HEALTH_MAINTENANCE_REQUIRED : HEALTH_GOOD);
	}
}

static void zeros_are_no_reading(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig->samples[0].has_status = true;
	rig_signal(rig, SIGNAL_PH, 0);
	assert_error(rig, "pH of exactly 0");
	rig->samples[0].temperature = 0;
	rig_signal(rig, SIGNAL_DO_MG_L, 0);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	rig->samples[0].has_status = false;
	rig_run(rig, 1);
	assert_error(rig, "both exactly 0");
	rig_feed(rig, 14);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
}

static void solids_over_the_range_read_as_its_top(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig->samples[0].low_range = true;
	rig_signal(rig, SIGNAL_TSS_MG_L, 1400);
	rig_run(rig, 1000);
	assert_int_equal(rig_a(rig)->health, HEALTH_GOOD);
	rig_feed(rig, INFINITY);
	assert_near(rig_a(rig)->reading.value, 1500, 0);
	assert_int_equal(rig_a(rig)->health, HEALTH_OUT_OF_SPECIFICATION);
	assert_says(rig_calibrate(rig, PROCEDURE_FIELD, 900), "over its range");
}

static void a_warning_keeps_the_value(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	copy_text(rig->samples[0].warning, DETAIL_SIZE, "its cap is worn");
	rig_run(rig, 3);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	assert_int_equal(rig_a(rig)->health, HEALTH_MAINTENANCE_REQUIRED);
	assert_int_equal(rig_logged(rig, "a: needs maintenance: its cap is worn"), 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(serial_pins_a_channel),
		RIG_TEST(a_sensor_with_no_serial_takes_the_channels),
		RIG_TEST(twins_start_from_one_calibration_and_then_part),
		RIG_TEST(a_serial_of_zero_is_none),
		RIG_TEST(a_channel_that_drives_remembers_its_measure),
		RIG_TEST(frozen_after_counts_only_live_time),
		RIG_TEST(left_out_it_only_asks_for_maintenance),
		RIG_TEST(zeros_are_no_reading),
		RIG_TEST(solids_over_the_range_read_as_its_top),
		RIG_TEST(a_warning_keeps_the_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
