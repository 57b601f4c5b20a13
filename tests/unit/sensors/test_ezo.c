#include "fixture.h"

#define OK "*OK\r"
#define PH "?i,pH,2.16\r" OK
#define DO "?i, D.O., 1.98\r" OK

static void set_up(const char *identity)
{
	asks_text("\r", "*ER\r");
	asks_text("*OK,1\r", "7.000\r" OK);
	asks_text("C,0\r", AFTER_CHATTER OK);
	asks_text("i\r", identity);
}

static void set_up_oxygen(void)
{
	set_up(DO);
	asks_text("O,mg,1\r", OK);
	asks_text("O,%,0\r", OK);
	asks_text("S,0,ppt\r", OK);
	asks_text("P,101.3\r", OK);
}

static void start_orp(void)
{
	bench_connect("atlas-ezo");
	set_up("?i,ORP,1.97\r" OK);
	asks_text("R\r", "-225.3\r" OK);
}

static void oxygen_reads_the_datasheets_example(void **state)
{
	bench_connect("atlas-ezo");
	bench.device->water_c = 12.345;
	set_up_oxygen();
	asks_text("T,12.35\r", OK);
	asks("52 0D", "37 2E 38 32 0D 2A 4F 4B 0D");
	assert_reads(sample_of(MEASURE_UNKNOWN), SIGNAL_DO_MG_L, 7.82, 0);
	assert_string_equal(sample_of(MEASURE_UNKNOWN).model, "EZO-DO");

	bench.device->settings.bindings[0].pressure_kpa = 90;
	asks_text("P,90.0\r", OK);
	asks_text("T,12.35\r", OK);
}

static void oxygen_is_no_reading_without_its_temperature_channel(void **state)
{
	bench_connect("atlas-ezo");
	bench.device->water_status = STATUS_STARTING;
	set_up_oxygen();
	asks_text("T,20.00\r", OK);
	asks_text("R\r", "7.82\r" OK);
	assert_fault(sample_of(MEASURE_DO), STATUS_STARTING, "temperature channel");

	bench.device->water_status = STATUS_NOT_RESPONDING;
	bench.device->water_c = 12;
	asks_text("T,20.00\r", OK);
	asks_text("R\r", "7.82\r" OK);
	assert_fault(sample_of(MEASURE_DO), STATUS_SENSOR_ERROR, "temperature channel");
}

static void oxygen_with_no_output_is_set_up_again(void **state)
{
	bench_connect("atlas-ezo");
	set_up_oxygen();
	asks_text("T,20.00\r", OK);
	asks_text("R\r", "no output\r" OK);
	assert_fault(sample_of(MEASURE_DO), STATUS_SENSOR_ERROR, "switched off");
	set_up_oxygen();
}

static void ph_tells_the_temperature_that_it_was_compensated_for(void **state)
{
	bench_connect("atlas-ezo");
	set_up(PH);
	asks_text("T,25.00\r", OK);
	bench.device->water_c = 5;
	asks_text("R\r", "4.012\r" OK);
	assert_reads(sample_of(MEASURE_UNKNOWN), SIGNAL_PH, 4.012, 0);
	assert_near(sample_of(MEASURE_UNKNOWN).resolution, 0.001, 0);
	assert_near(sample_of(MEASURE_UNKNOWN).compensated_c, 25, 0);

	asks_text("T,5.00\r", OK);
	asks_text("R\r", "3.797\r" OK);
	assert_near(sample_of(MEASURE_UNKNOWN).compensated_c, 5, 0);
}

static void rtd_reads_celsius_and_knows_a_missing_probe(void **state)
{
	bench_connect("atlas-ezo");
	set_up("?I,RTD,2.01\r" OK);
	asks_text("S,c\r", OK);
	asks_text("R\r", "25.104\r" OK);
	assert_int_equal(sample_of(MEASURE_UNKNOWN).signal, SIGNAL_TEMPERATURE);
	assert_near(sample_of(MEASURE_UNKNOWN).temperature, 25.104, 0);

	asks_text("R\r", "-1023.000\r" OK);
	assert_fault(sample_of(MEASURE_UNKNOWN), STATUS_SENSOR_ERROR, "no probe");
}

static void old_firmware_is_asked_for_responses(void **state)
{
	bench_connect("atlas-ezo");
	asks_text("\r", SILENCE);
	asks_text("*OK,1\r", "*ER\r");
	asks_text("RESPONSE,1\r", OK);
	asks_text("C,0\r", "*ER\r");
	assert_failed("refuses the command C,0");
}

static void old_oxygen_firmware_calls_mg_l_by_another_name(void **state)
{
	bench_connect("atlas-ezo");
	set_up(DO);
	asks_text("O,mg,1\r", "*ER\r");
	asks_text("O,DO,1\r", OK);
	asks_text("O,%,0\r", OK);

	bench_connect("atlas-ezo");
	set_up(DO);
	asks_text("O,mg,1\r", "*ER\r");
	asks_text("O,DO,1\r", "*ER\r");
	assert_failed("refuses the command O,DO,1");
}

static void a_reset_during_a_poll_sets_it_up_again(void **state)
{
	start_orp();
	asks_text("R\r", "*RS\r");
	assert_int_equal(bench.progress, POLL_GOES_ON);
	set_up("?i,ORP,1.97\r" OK);
	asks_text("R\r", "*RS\r");
	assert_failed("keeps restarting");
}

static void a_reading_after_unasked_talk_is_not_used(void **state)
{
	start_orp();
	asks_text("R\r", AFTER_CHATTER "100.0\r" OK);
	set_up("?i,ORP,1.97\r" OK);
	asks_text("R\r", "-225.3\r" OK);
	assert_reads(sample_of(MEASURE_ORP), SIGNAL_ORP_MV, -225.3, 0);
}

static void a_garbled_reading_is_not_used(void **state)
{
	static const char *const replies[] = {
		"22x.3\r" OK,   "225.\r" OK,    ".3\r" OK,        "1e3\r" OK, "7.82,85.3\r" OK,
		"22\r5.3\r" OK, "225.3" OK,     "\xff\r1.0\r" OK, OK,         "nan\r" OK,
		"225.3\r*O",    "225.3\r*ER\r", "2 25.3\r" OK,
	};

	for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
		start_orp();
		asks_text("R\r", replies[i]);
		assert_int_not_equal(bench.progress, POLL_DONE);
		asks_text("\r", SILENCE);
	}
}

static void an_echo_is_skipped(void **state)
{
	start_orp();
	asks_text("R\r", "R\r12.5\r" OK);
	assert_reads(sample_of(MEASURE_ORP), SIGNAL_ORP_MV, 12.5, 0);
}

static void a_wrong_supply_is_a_fault(void **state)
{
	start_orp();
	asks_text("R\r", "*UV\r12.5\r" OK);
	assert_fault(sample_of(MEASURE_ORP), STATUS_SENSOR_ERROR, "3.1 V");
	asks_text("R\r", "12.5\r*OV\r" OK);
	assert_fault(sample_of(MEASURE_ORP), STATUS_SENSOR_ERROR, "5.5 V");
	asks_text("R\r", "12.5\r" OK);
	assert_reads(sample_of(MEASURE_ORP), SIGNAL_ORP_MV, 12.5, 0);
}

static void another_circuit_is_noticed_within_a_minute(void **state)
{
	start_orp();
	bench.now_us += US_PER_MIN;
	asks_text("i\r", "?i,RTD,2.01\r" OK);
	asks_text("S,c\r", OK);
	asks_text("R\r", "25.104\r" OK);

	bench.now_us += US_PER_MIN;
	asks_text("i\r", "?i,EC,2.10\r" OK);
	assert_fault(sample_of(MEASURE_UNKNOWN), STATUS_SENSOR_ERROR, "no pH, ORP, DO or RTD");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(oxygen_reads_the_datasheets_example),
		BENCH_TEST(oxygen_is_no_reading_without_its_temperature_channel),
		BENCH_TEST(oxygen_with_no_output_is_set_up_again),
		BENCH_TEST(ph_tells_the_temperature_that_it_was_compensated_for),
		BENCH_TEST(rtd_reads_celsius_and_knows_a_missing_probe),
		BENCH_TEST(old_firmware_is_asked_for_responses),
		BENCH_TEST(old_oxygen_firmware_calls_mg_l_by_another_name),
		BENCH_TEST(a_reset_during_a_poll_sets_it_up_again),
		BENCH_TEST(a_reading_after_unasked_talk_is_not_used),
		BENCH_TEST(a_garbled_reading_is_not_used),
		BENCH_TEST(an_echo_is_skipped),
		BENCH_TEST(a_wrong_supply_is_a_fault),
		BENCH_TEST(another_circuit_is_noticed_within_a_minute),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
