#include "fixture.h"

#define ON_4_20 LOOP("iio = \"ad5755:current1\";")
#define CODE_12_MA 32768
#define PAST_A_ROUND_US (3 * US_PER_S)

struct bench {
	struct hw *hw;
	struct analyzer *analyzer;
	int64_t now_us;
};

static void ignore_event(enum event_kind kind, const char *subject, const char *text,
                         void *userdata)
{
}

static void configure(struct bench *bench, const char *sections)
{
	static struct analyzer_settings settings;
	const struct conf *conf = plant(sections);

	conf_analyzer_settings(conf, &settings);
	assert_int_equal(analyzer_configure(bench->analyzer, &settings, bench->now_us), 0);
	assert_int_equal(hw_configure(bench->hw, conf), 0);
}

static int64_t advance(struct bench *bench, int64_t by_us)
{
	bench->now_us += by_us;
	analyzer_step(bench->analyzer, bench->now_us, 0);
	return hw_apply(bench->hw, bench->analyzer, bench->now_us);
}

/* The first output, if there is one, is asked for 12 mA. */
static struct bench start(const char *sections)
{
	struct bench bench = { hw_new(NULL, NULL, NULL), analyzer_new(ignore_event, NULL), US_PER_S };

	configure(&bench, sections);
	if (analyzer_output(bench.analyzer, 0))
		analyzer_test_output(bench.analyzer, 0, 12, bench.now_us);
	advance(&bench, 0);
	return bench;
}

static struct bench start_with_dac(const char *sections)
{
	sysfs_reset();
	sysfs_add_dac(0);
	return start(sections);
}

static void stop(struct bench *bench)
{
	hw_free(bench->hw);
	analyzer_free(bench->analyzer);
}

static const char *fault(const struct bench *bench, int output)
{
	return analyzer_output(bench->analyzer, output)->hardware_fault;
}

static void test_only_the_named_channel_is_driven_and_powered(void **state)
{
	struct bench bench = start_with_dac(ON_4_20);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), CODE_12_MA);
	assert_int_equal(sysfs_read(0, "out_current1_powerdown"), 0);
	assert_int_equal(sysfs_read(0, "out_current0_raw"), UNWRITTEN);
	assert_int_equal(sysfs_read(0, "out_current0_powerdown"), 1);

	stop(&bench);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), 0);
}

static void test_a_change_is_written_at_once_and_the_rest_each_round(void **state)
{
	struct bench bench = start_with_dac(ON_4_20);
	analyzer_test_output(bench.analyzer, 0, 8, bench.now_us);
	advance(&bench, 1);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), 16384);

	sysfs_write(0, "out_current1_raw", "-1");
	sysfs_write(0, "out_current1_powerdown", "1");
	int64_t round_us = advance(&bench, 1);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), UNWRITTEN);

	advance(&bench, round_us - bench.now_us);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), 16384);
	assert_int_equal(sysfs_read(0, "out_current1_powerdown"), 0);
	stop(&bench);
}

static void test_a_dac_is_followed_when_it_goes_and_returns_under_another_number(void **state)
{
	struct bench bench = start_with_dac(ON_4_20);
	sysfs_remove_dac(0);
	int64_t again_us = advance(&bench, PAST_A_ROUND_US);
	assert_int_equal(again_us, bench.now_us);
	assert_contains(fault(&bench, 0), "cannot write to the DAC");
	advance(&bench, PAST_A_ROUND_US);
	assert_contains(fault(&bench, 0), "no IIO device is named \"ad5755\"");

	sysfs_add_dac(1);
	advance(&bench, PAST_A_ROUND_US);
	assert_string_equal(fault(&bench, 0), "");
	assert_int_equal(sysfs_read(1, "out_current1_raw"), CODE_12_MA);
	stop(&bench);
}

static void test_a_late_dac_that_cannot_give_the_fault_level_is_not_driven(void **state)
{
	sysfs_reset();
	struct bench bench = start(LOOP("iio = \"ad5755:current1\"; on_fault = \"ne43-low\";"));
	sysfs_add_dac(0);
	advance(&bench, PAST_A_ROUND_US);
	assert_contains(fault(&bench, 0), "cannot reach 3.5 mA");
	assert_int_equal(sysfs_read(0, "out_current1_powerdown"), 1);
	stop(&bench);
}

static void test_a_name_that_two_dacs_share_is_refused_and_a_label_is_not(void **state)
{
	sysfs_reset();
	sysfs_add_dac(0);
	sysfs_add_dac(1);
	sysfs_write(1, "label", "loops");
	struct bench bench = start(ON_4_20);
	assert_contains(fault(&bench, 0), "several IIO devices");

	configure(&bench, LOOP("iio = \"loops:current1\";"));
	advance(&bench, 1);
	assert_int_equal(sysfs_read(0, "out_current1_raw"), UNWRITTEN);
	assert_int_equal(sysfs_read(1, "out_current1_raw"), CODE_12_MA);
	stop(&bench);
}

static void test_two_outputs_cannot_share_a_channel(void **state)
{
	struct bench bench =
		start_with_dac("outputs = {" OUTPUT("first", "iio = \"ad5755:current1\";")
	                               OUTPUT("second", "iio = \"iio:device0:current1\";") "};");
	assert_string_equal(fault(&bench, 0), "");
	assert_contains(fault(&bench, 1), "another entry has the same hardware");
	assert_int_equal(sysfs_read(0, "out_current1_raw"), CODE_12_MA);
	stop(&bench);
}

static void test_a_reload_keeps_what_stays_and_stops_what_goes(void **state)
{
	struct bench bench = start_with_dac(ON_4_20);
	configure(&bench, LOOP("iio = \"iio:device0:current1\";"));
	assert_int_equal(sysfs_read(0, "out_current1_raw"), CODE_12_MA);

	configure(&bench, "");
	assert_int_equal(sysfs_read(0, "out_current1_raw"), 0);
	assert_int_equal(advance(&bench, 1), NEVER);
	stop(&bench);
}

static void test_a_missing_pin_stops_nothing_else(void **state)
{
	struct bench bench = start_with_dac(
		"relays = { pump = { mode = \"off\"; gpio = \"no-such-line\"; }; };" ON_4_20);
	assert_string_not_equal(analyzer_relay(bench.analyzer, 0)->hardware_fault, "");
	assert_int_equal(sysfs_read(0, "out_current1_raw"), CODE_12_MA);
	stop(&bench);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_only_the_named_channel_is_driven_and_powered),
		cmocka_unit_test(test_a_change_is_written_at_once_and_the_rest_each_round),
		cmocka_unit_test(
			test_a_dac_is_followed_when_it_goes_and_returns_under_another_number),
		cmocka_unit_test(test_a_late_dac_that_cannot_give_the_fault_level_is_not_driven),
		cmocka_unit_test(test_a_name_that_two_dacs_share_is_refused_and_a_label_is_not),
		cmocka_unit_test(test_two_outputs_cannot_share_a_channel),
		cmocka_unit_test(test_a_reload_keeps_what_stays_and_stops_what_goes),
		cmocka_unit_test(test_a_missing_pin_stops_nothing_else),
	};
	sysfs_isolate();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
