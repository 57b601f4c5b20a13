#include <errno.h>
#include <string.h>

#include "../../../src/hw/record.h"
#include "fixture.h"

#define RECORD STATE_DIR "/" HW_RECORD_NAME

static void save(const char *text)
{
	assert_int_equal(file_replace(RECORD, text, strlen(text)), 0);
}

static void start_with_record(const char *sections)
{
	struct text text = { 0 };

	sysfs_reset();
	sysfs_add_dac(0);
	hw_record(plant(sections), NULL, &text);
	save(text_string(&text));
	text_clear(&text);
}

static void test_the_record_alone_gives_the_stop_levels(void **state)
{
	static const struct {
		const char *sections;
		const char *attribute;
		long code;
	} cases[] = {
		{ LOOP("iio = \"ad5755:current0\"; on_fault = \"hold\";"), "out_current0_raw",
		  13107 },
		{ LOOP("iio = \"ad5755:current0\"; on_fault = \"ne43-low\";"), "out_current0_raw",
		  11469 },
		{ LOOP("iio = \"ad5755:current0\"; trim_low = 1;"), "out_current0_raw", 16384 },
		{ LOOP("iio = \"ad5755:voltage2\"; stage_gain = 5; stage_offset = 1.5;"),
		  "out_voltage2_raw", 6554 },
		{ LOOP("iio = \"ad5755:voltage2\"; range = \"0-1V\"; on_fault = \"high\";"),
		  "out_voltage2_raw", 13107 },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start_with_record(cases[i].sections);
		assert_int_equal(hw_make_safe(NULL, STATE_DIR), 0);
		assert_int_equal(sysfs_read(0, cases[i].attribute), cases[i].code);
	}
}

static void test_a_pin_is_recorded_at_its_electrical_level(void **state)
{
	start_with_record(
		"relays = {"
		"a = { mode = \"remote\"; gpio = \"A\"; };"
		"b = { mode = \"remote\"; gpio = \"B\"; on_stop = \"on\"; };"
		"unwired = { mode = \"remote\"; };"
		"c = { mode = \"remote\"; gpio = \"C\"; active_low = true; };"
		"d = { mode = \"remote\"; gpio = \"D\\\"\"; active_low = true; on_stop = \"on\"; };"
		"};");
	static struct hw_output outputs[MAX_HW_OUTPUTS];
	struct report report = { 0 };

	assert_int_equal(record_read(RECORD, outputs, &report), 4);
	assert_int_equal(report.error_count, 0);
	assert_string_equal(outputs[3].settings.address, "D\"");
	static const int levels[] = { 0, 1, 1, 0 };
	for (size_t i = 0; i < ARRAY_SIZE(levels); i++)
		assert_int_equal((int)outputs[i].settings.stop_level, levels[i]);
}

static void test_the_file_wins_and_the_record_adds_what_it_dropped(void **state)
{
	start_with_record("outputs = {" OUTPUT("dropped", "iio = \"ad5755:current0\";")
	                          OUTPUT("kept", "iio = \"ad5755:current1\";") "};");
	const struct conf *edited =
		plant(LOOP("iio = \"iio:device0:current1\"; on_fault = \"high\";"));

	assert_int_equal(hw_make_safe(edited, STATE_DIR), 0);
	assert_int_equal(sysfs_read(0, "out_current0_raw"), 13107);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), 65535);
}

#define DRIVE(loop_keys, output_keys)                                                              \
	"loops = { air = { channel = \"basin\"; set_point = 2; action = \"raise\"; gain = "        \
	"7; " loop_keys " }; };"                                                                   \
	"outputs = { drive = { loop = \"air\"; iio = \"ad5755:current0\"; " output_keys " }; };"

/* A code is 65536 / 20 of a mA. */
static void test_an_aerator_is_left_at_its_fault_level_and_dosing_at_none(void **state)
{
	static const struct {
		const char *sections;
		long code;
	} cases[] = {
		{ DRIVE("on_fault = 50;", ""), 39322 },
		{ DRIVE("max = 75;", ""), 52429 },
		{ DRIVE("max = 75; on_fault = \"hold\";", ""), 52429 },
		{ DRIVE("on_fault = 75;", "range = \"20-4mA\";"), 26214 },
		{ DRIVE("on_fault = 75;", "min = 50;"), 39322 },
		{ DRIVE("on_fault = 75;", "on_fault = \"low\";"), 13107 },
		{ DRIVE("on_fault = 75; dosing = true;", ""), 13107 },
		{ DRIVE("dosing = true;", "range = \"20-4mA\";"), 65535 },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		start_with_record(cases[i].sections);
		assert_int_equal(hw_make_safe(NULL, STATE_DIR), 0);
		assert_int_equal(sysfs_read(0, "out_current0_raw"), cases[i].code);
	}
}

static void test_the_record_knows_an_aerator_only_on_the_same_channel(void **state)
{
	static struct conf edited;

	start_with_record(DRIVE("on_fault = 75;", ""));
	edited = *plant(DRIVE("on_fault = 50;", ""));
	edited.channels[0].core.measure = MEASURE_UNKNOWN;
	assert_int_equal(hw_make_safe(&edited, STATE_DIR), 0);
	assert_int_equal(sysfs_read(0, "out_current0_raw"), 39322);

	copy_text(edited.channels[0].entry.name, NAME_SIZE, "sump");
	assert_int_equal(hw_make_safe(&edited, STATE_DIR), 0);
	assert_int_equal(sysfs_read(0, "out_current0_raw"), 13107);
}

static void test_one_failure_does_not_keep_the_rest_from_safety(void **state)
{
	start_with_record("relays = { pump = { mode = \"off\"; gpio = \"no-such-line\"; }; };" LOOP(
		"iio = \"ad5755:current0\";"));
	assert_int_equal(hw_make_safe(NULL, STATE_DIR), -EIO);
	assert_int_equal(sysfs_read(0, "out_current0_raw"), 13107);
}

static void test_a_damaged_record_is_a_failure_but_the_file_still_counts(void **state)
{
	static const char *const records[] = {
		"terminals = (",
		"terminals = 3;",
		"terminals = ( 1, { iio = \"ad5755:current1\"; level = 4.0; } );",
	};
	for (size_t i = 0; i < ARRAY_SIZE(records); i++) {
		start_with_record("");
		save(records[i]);
		assert_int_equal(hw_make_safe(plant(LOOP("iio = \"ad5755:current0\";")), STATE_DIR),
		                 -EIO);
		assert_int_equal(sysfs_read(0, "out_current0_raw"), 13107);
		assert_int_equal(sysfs_read(0, "out_current1_raw"), UNWRITTEN);
	}
}

static void test_no_record_and_no_file_is_nothing_to_do(void **state)
{
	sysfs_reset();
	assert_int_equal(hw_make_safe(NULL, STATE_DIR), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_record_alone_gives_the_stop_levels),
		cmocka_unit_test(test_a_pin_is_recorded_at_its_electrical_level),
		cmocka_unit_test(test_the_file_wins_and_the_record_adds_what_it_dropped),
		cmocka_unit_test(test_an_aerator_is_left_at_its_fault_level_and_dosing_at_none),
		cmocka_unit_test(test_the_record_knows_an_aerator_only_on_the_same_channel),
		cmocka_unit_test(test_one_failure_does_not_keep_the_rest_from_safety),
		cmocka_unit_test(test_a_damaged_record_is_a_failure_but_the_file_still_counts),
		cmocka_unit_test(test_no_record_and_no_file_is_nothing_to_do),
	};
	sysfs_isolate();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
