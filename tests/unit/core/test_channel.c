/* Status, dampening and hold. */
#include "rig.h"

static void a_step_is_complete_after_exactly_the_dampening(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 32;", "");
	rig_run(rig, 60);
	rig_feed(rig, 9);
	rig_run(rig, 8);
	assert_near(rig_a(rig)->reading.value, 6, 1e-9);
	rig_run(rig, 23.9);
	assert_true(rig_a(rig)->reading.value < 9);
	rig_run(rig, 0.1);
	assert_near(rig_a(rig)->reading.value, 9, 0);
}

static void the_average_weighs_time_and_not_samples(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 10;", "");
	rig_run(rig, 20);
	rig_feed(rig, 7);
	rig->mute[0] = true;
	rig_run(rig, 7.5);
	assert_near(rig_a(rig)->reading.value, 6.5, 1e-9);
}

/* A ramp's moving average lags by half the window, however many samples that holds. */
static void a_fast_poll_does_not_shorten_a_long_window(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 300;", "");
	for (int i = 1; i <= 60000; i++) {
		rig->now_us += 10 * US_PER_MS;
		rig->samples[0].value = i / 1e4;
		analyzer_sample(rig->analyzer, 0, &rig->samples[0], rig->now_us);
	}
	rig_step(rig);
	assert_near(rig_a(rig)->reading.value, 4.5, 0.001);
}

static void the_third_failed_poll_is_a_fault(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 32;", "");
	assert_int_equal(rig_a(rig)->status, STATUS_STARTING);
	assert_true(isnan(rig_a(rig)->reading.value));
	rig_run(rig, 5);
	rig->unplugged[0] = true;
	rig_run(rig, 2);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->status, STATUS_NOT_RESPONDING);
	assert_int_equal(rig_a(rig)->health, HEALTH_FAILURE);
	assert_near(rig_a(rig)->reading.value, 5, 0);

	rig_run(rig, 86400);
	assert_int_equal(rig_logged(rig, "a: sensor not responding: no reply"), 1);

	rig->unplugged[0] = false;
	rig_feed(rig, 2);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	assert_near(rig_a(rig)->reading.value, 2, 0);
}

static void silence_is_a_fault_at_max_age(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "max_age = 7.5;", "");
	rig_run(rig, 5);
	rig->mute[0] = true;
	rig_run(rig, 7.499);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	rig_run(rig, 0.001);
	assert_int_equal(rig_a(rig)->status, STATUS_NOT_RESPONDING);
}

static void values_are_judged_against_their_range(void **state)
{
	static const struct {
		enum signal signal;
		double value;
		enum status status;
		double reads;
	} rows[] = {
		{ SIGNAL_DO_MG_L, -0.5, STATUS_OK, 0 },
		{ SIGNAL_DO_MG_L, -0.6, STATUS_SENSOR_ERROR },
		{ SIGNAL_DO_MG_L, 66, STATUS_OK, 66 },
		{ SIGNAL_DO_MG_L, 66.1, STATUS_SENSOR_ERROR },
		{ SIGNAL_DO_MG_L, NAN, STATUS_SENSOR_ERROR },
		{ SIGNAL_DO_SATURATION, 661, STATUS_SENSOR_ERROR },
		{ SIGNAL_TSS_MG_L, -20, STATUS_OK, 0 },
		{ SIGNAL_TSS_MG_L, -21, STATUS_BAD_ZERO },
		{ SIGNAL_TSS_MG_L, 66001, STATUS_OK, 60000 },
		{ SIGNAL_TSS_MG_L, INFINITY, STATUS_OK, 60000 },
		{ SIGNAL_TSS_LIGHT, 0, STATUS_SENSOR_ERROR },
		{ SIGNAL_PH, 17.7, STATUS_OK, 17.7 },
		{ SIGNAL_PH, 17.9, STATUS_SENSOR_ERROR },
		{ SIGNAL_PH_MV, 900, STATUS_SENSOR_ERROR },
		{ SIGNAL_ORP_MV, -2400, STATUS_OK, -2400 },
		{ SIGNAL_ORP_MV, INFINITY, STATUS_SENSOR_ERROR },
	};
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		rig_signal(rig, rows[i].signal, rows[i].value);
		assert_int_equal(rig_a(rig)->status, rows[i].status);
		if (rows[i].status == STATUS_OK)
			assert_near(rig_a(rig)->reading.value, rows[i].reads, 1e-9);
	}
}

static void a_sensor_that_contradicts_measure_is_an_error(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "measure = \"tss\";", "");
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
	assert_says(rig_a(rig)->detail, "measures do");
}

static void samples_from_a_hold_never_enter_the_average(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "dampening = 40;", "");
	rig_run(rig, 50);
	analyzer_hold(rig->analyzer, 0, rig->now_us + 30 * US_PER_S);
	rig_feed(rig, 50);
	rig_run(rig, 28);
	assert_int_equal(rig_a(rig)->health, HEALTH_FUNCTION_CHECK);
	assert_near(rig_a(rig)->reading.value, 5, 0);
	assert_near(rig_a(rig)->live.value, 50, 0);

	/* The last of them comes in the very instant that the hold ends. */
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);
	rig_feed(rig, 7);
	rig_run(rig, 20);
	assert_near(rig_a(rig)->reading.value, 6, 1e-9);
}

static void a_fault_gets_through_a_hold_and_spoils_its_reading(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_run(rig, 2);
	analyzer_hold(rig->analyzer, 0, rig->now_us + US_PER_MIN);
	rig->unplugged[0] = true;
	rig_run(rig, 3);
	assert_int_equal(rig_a(rig)->status, STATUS_NOT_RESPONDING);

	rig->unplugged[0] = false;
	rig_feed(rig, 9);
	assert_int_equal(rig_a(rig)->status, STATUS_STARTING);
	rig_release(rig);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
	assert_near(rig_a(rig)->reading.value, 9, 0);
}

static void temperature_may_be_borrowed_or_given(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].thermometer = THERMOMETER_NONE;
	rig->samples[1].temperature = 12;
	rig_configure(rig, "", "");
	rig_signal(rig, SIGNAL_PH_MV, 0);
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
	assert_says(rig_a(rig)->detail, "manual_temperature");

	rig_configure(rig, "manual_temperature = 30;", "");
	assert_near(rig_a(rig)->reading.temperature_c, 30, 0);

	rig_configure(rig, "temperature_channel = \"b\"; temperature_offset = 0.5;", "");
	assert_near(rig_a(rig)->reading.temperature_c, 12.5, 0);
	rig->unplugged[1] = true;
	rig_run(rig, 4);
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
}

static void ne107_tells_of_warm_up_and_the_rated_range(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].rated_max_c = 50;
	rig_configure(rig, "", "");
	rig_run(rig, 900);
	assert_true(rig_a(rig)->warming_up);
	assert_int_equal(rig_a(rig)->health, HEALTH_OUT_OF_SPECIFICATION);
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->health, HEALTH_GOOD);

	rig->samples[0].temperature = 63;
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->health, HEALTH_OUT_OF_SPECIFICATION);
	assert_int_equal(rig_a(rig)->status, STATUS_OK);
}

static void damaged_state_flags_a_channel_from_its_first_reading(void **state)
{
	struct rig *rig = *state;

	analyzer_set_troubles(rig->analyzer, (struct setup_troubles){ .state_damaged = true });
	rig_configure(rig, "", "");
	rig_run(rig, 1);
	assert_int_equal(rig_a(rig)->health, HEALTH_MAINTENANCE_REQUIRED);
	assert_says(rig_a(rig)->detail, "damaged");
}

static void a_flapping_sensor_is_summed_up_and_its_last_state_told(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	for (int i = 0; i < 3600; i++)
		rig_feed(rig, i % 2 ? 1e6 : 5);
	assert_in_range(rig_logged(rig, "a: ok") + rig_logged(rig, "a: sensor error"), 60, 81);
	assert_true(rig_logged(rig, "changes since the last entry") > 0);

	text_clear(&rig->log);
	rig_feed(rig, 5);
	rig_run(rig, 600);
	assert_int_equal(rig_logged(rig, "a: ok"), 1);
}

static void people_see_the_dca24s_resolutions(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_run(rig, 1);
	assert_int_equal(channel_decimals(rig_a(rig), 3.99), 2);
	assert_int_equal(channel_decimals(rig_a(rig), 4), 1);
}

static void a_reload_does_not_disturb_a_borrowers_dampening(void **state)
{
	static const char keys[] = "dampening = 10; temperature_channel = \"b\";";
	struct rig *rig = *state;

	rig_configure(rig, keys, "");
	rig_signal(rig, SIGNAL_PH_MV, 0);
	rig_run(rig, 20);
	rig->samples[1].temperature = 25.1;
	rig_feed(rig, 100);
	rig_configure(rig, keys, "");
	assert_near(rig_a(rig)->reading.value, 7, 1e-9);
}

static void a_sensor_plugged_back_into_its_board_warms_up(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", "");
	rig_run(rig, 1000);
	rig->samples[0].status = STATUS_NOT_RESPONDING;
	rig_run(rig, 1000);
	rig->samples[0].status = STATUS_OK;
	rig_run(rig, 900);
	assert_true(rig_a(rig)->warming_up);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_step_is_complete_after_exactly_the_dampening),
		RIG_TEST(the_average_weighs_time_and_not_samples),
		RIG_TEST(a_fast_poll_does_not_shorten_a_long_window),
		RIG_TEST(the_third_failed_poll_is_a_fault),
		RIG_TEST(silence_is_a_fault_at_max_age),
		RIG_TEST(values_are_judged_against_their_range),
		RIG_TEST(a_sensor_that_contradicts_measure_is_an_error),
		RIG_TEST(samples_from_a_hold_never_enter_the_average),
		RIG_TEST(a_fault_gets_through_a_hold_and_spoils_its_reading),
		RIG_TEST(temperature_may_be_borrowed_or_given),
		RIG_TEST(ne107_tells_of_warm_up_and_the_rated_range),
		RIG_TEST(damaged_state_flags_a_channel_from_its_first_reading),
		RIG_TEST(a_flapping_sensor_is_summed_up_and_its_last_state_told),
		RIG_TEST(people_see_the_dca24s_resolutions),
		RIG_TEST(a_reload_does_not_disturb_a_borrowers_dampening),
		RIG_TEST(a_sensor_plugged_back_into_its_board_warms_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
