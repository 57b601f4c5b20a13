#include "fixture.h"

static struct report check(const char *sections)
{
	struct report report = { 0 };

	sysfs_reset();
	sysfs_add_dac(0);
	hw_check(plant(sections), &report);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), UNWRITTEN);
	return report;
}

static void test_what_the_dac_cannot_do_is_a_warning_at_its_key(void **state)
{
	static const char *const cases[][2] = {
		{ LOOP("iio = \"ad5755:current1\"; range = \"0-20mA\";"),
		  "outputs.loop.range: the DAC gives 4 to 20 mA, so it cannot reach 0 mA" },
		{ LOOP("iio = \"ad5755:current1\"; on_fault = \"ne43-low\";"),
		  "outputs.loop.on_fault: the DAC gives 4 to 20 mA, so it cannot reach 3.5 mA" },
		{ LOOP("iio = \"ad5755:current0\"; on_fault = \"ne43-high\";"),
		  "outputs.loop.on_fault: the DAC gives 0 to 20 mA, so it cannot reach 21.5 mA" },
		{ LOOP("iio = \"ad5755:voltage2\";"), "outputs.loop.iio: a voltage DAC gives mA" },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct report report = check(cases[i][0]);
		assert_int_equal(report.error_count, 0);
		assert_int_equal(report.warning_count, 1);
		assert_contains(text_string(&report.warnings), cases[i][1]);
		report_clear(&report);
	}
}

static void test_a_dac_that_fits_or_is_absent_draws_no_warning(void **state)
{
	static const char *const cases[] = {
		LOOP("iio = \"ad5755:current1\";"),
		LOOP("iio = \"ad5755:current0\"; on_fault = \"ne43-low\";"),
		LOOP("iio = \"ad5755:voltage2\"; stage_gain = 4;"),
		LOOP("iio = \"mcp4725:voltage0\";"),
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct report report = check(cases[i]);
		assert_string_equal(text_string(&report.errors), "");
		assert_string_equal(text_string(&report.warnings), "");
	}
}

static void test_a_trim_past_the_end_is_a_warning(void **state)
{
	struct report report = check(LOOP("iio = \"ad5755:current1\"; trim_high = 0.2;"));
	assert_int_equal(report.error_count, 0);
	assert_contains(text_string(&report.warnings), "cannot reach 20.2 mA");
	report_clear(&report);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_what_the_dac_cannot_do_is_a_warning_at_its_key),
		cmocka_unit_test(test_a_dac_that_fits_or_is_absent_draws_no_warning),
		cmocka_unit_test(test_a_trim_past_the_end_is_a_warning),
	};
	sysfs_isolate();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
