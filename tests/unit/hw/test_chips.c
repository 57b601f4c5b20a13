/* What files cannot imitate: the drivers' own rules, from Linux's drivers/iio/dac, and delay. */
#include <errno.h>
#include <iio.h>
#include <semaphore.h>

#include "bench.h"

#define ON_4_20(device) LOOP("iio = \"" device ":current1\";")
#define CODE_8_MA 16384
#define CODE_12_MA 32768
#define CODE_16_MA 49152

static struct chip {
	bool is_ti;
	bool answers; /* a read of its code */
	bool unpowered;
	bool slow; /* a write waits for `go_on` */

	bool driver_down;
	long long driver_code;
	long long code;
	bool enabled;
	int writes;
	int enablings;
} chip;

static sem_t go_on;

int __wrap_iio_channel_attr_write_longlong(struct iio_channel *channel, const char *name,
                                           long long code);
int __wrap_iio_channel_attr_read_longlong(struct iio_channel *channel, const char *name,
                                          long long *code);
int __wrap_iio_channel_attr_write_bool(struct iio_channel *channel, const char *name, bool down);
int __wrap_iio_channel_attr_read_bool(struct iio_channel *channel, const char *name, bool *down);

int __wrap_iio_channel_attr_write_longlong(struct iio_channel *channel, const char *name,
                                           long long code)
{
	if (chip.slow)
		sem_wait(&go_on);
	if (chip.is_ti && code == chip.driver_code)
		return 0;
	if (chip.is_ti && chip.driver_down)
		return -EBUSY;
	if (chip.is_ti && chip.unpowered)
		return -EIO;
	chip.driver_code = code;
	chip.code = chip.unpowered ? 0 : code;
	chip.writes++;
	return 0;
}

int __wrap_iio_channel_attr_read_longlong(struct iio_channel *channel, const char *name,
                                          long long *code)
{
	*code = chip.answers ? chip.code : 0;
	return 0;
}

int __wrap_iio_channel_attr_write_bool(struct iio_channel *channel, const char *name, bool down)
{
	if (down != chip.driver_down) {
		chip.enabled = !down && !chip.unpowered;
		chip.enablings += !down;
	}
	chip.driver_down = down;
	return 0;
}

int __wrap_iio_channel_attr_read_bool(struct iio_channel *channel, const char *name, bool *down)
{
	*down = chip.driver_down;
	return 0;
}

static struct bench *start(const char *name, struct chip kind, const char *sections)
{
	sysfs_reset();
	sysfs_add_dac(0);
	sysfs_write(0, "name", name);
	chip = kind;
	chip.driver_down = true;
	return bench_start(sections);
}

static void dip_supply(void)
{
	chip.code = 0;
	chip.enabled = false;
}

static void test_a_ti_dac_is_powered_up_and_gets_an_unchanged_code_again(void **state)
{
	struct bench *bench = start("dac7571", (struct chip){ .is_ti = true }, ON_4_20("dac7571"));
	assert_string_equal(bench_fault(bench, 0), "");
	assert_true(chip.enabled);
	assert_int_equal(chip.code, CODE_12_MA);

	chip.code = 0;
	bench_round(bench);
	assert_int_equal(chip.code, CODE_12_MA);

	chip.unpowered = true;
	bench_round(bench);
	assert_contains(bench_fault(bench, 0), "cannot write to the DAC");
	chip.unpowered = false;
	bench_stop(bench);
	assert_int_equal(chip.code, 0);
}

static void test_an_ad5755_is_set_up_again_after_a_dip(void **state)
{
	struct bench *bench = start("ad5755", (struct chip){ .answers = true }, ON_4_20("ad5755"));
	bench_round(bench);
	assert_int_equal(chip.enablings, 1);

	dip_supply();
	bench_round(bench);
	assert_true(chip.enabled);
	assert_int_equal(chip.code, CODE_12_MA);

	/* A new code must not hide the dip. */
	dip_supply();
	bench_ask(bench, 8);
	assert_true(chip.enabled);
	assert_int_equal(chip.code, CODE_8_MA);
	assert_string_equal(bench_fault(bench, 0), "");
	bench_stop(bench);
}

static void test_an_ad5755_with_no_supply_is_a_fault_until_it_has_one(void **state)
{
	struct bench *bench = start("ad5755", (struct chip){ .answers = true }, ON_4_20("ad5755"));
	chip.unpowered = true;
	dip_supply();
	bench_round(bench);
	assert_contains(bench_fault(bench, 0), "does not keep its code");

	chip.unpowered = false;
	bench_round(bench);
	assert_string_equal(bench_fault(bench, 0), "");
	assert_true(chip.enabled);
	bench_stop(bench);
}

static void test_an_ad5755_whose_answer_is_not_wired_is_left_enabled(void **state)
{
	struct bench *bench = start("ad5755", (struct chip){ 0 }, ON_4_20("ad5755"));
	bench_ask(bench, 4);
	bench_ask(bench, 8);
	bench_round(bench);
	assert_string_equal(bench_fault(bench, 0), "");
	assert_int_equal(chip.enablings, 1);
	bench_stop(bench);
}

static void ask_and_go_on(struct bench *bench, double level)
{
	analyzer_test_output(bench->analyzer, 0, level, bench->now_us);
	bench_advance(bench, 0);
}

static void test_a_busy_dac_gets_only_the_newest_level(void **state)
{
	struct bench *bench = start("mcp4728", (struct chip){ 0 }, ON_4_20("mcp4728"));
	chip.writes = 0;
	chip.slow = true;
	for (int level = 5; level <= 16; level++)
		ask_and_go_on(bench, level);
	bench_advance(bench, US_PER_S);
	assert_string_equal(bench_fault(bench, 0), "");

	sem_post(&go_on);
	sem_post(&go_on);
	bench_settle(bench);
	assert_int_equal(chip.writes, 2);
	assert_int_equal(chip.code, CODE_16_MA);
	chip.slow = false;
	bench_stop(bench);
}

static void test_a_stuck_dac_is_a_fault_until_it_answers_in_time(void **state)
{
	struct bench *bench = start("mcp4728", (struct chip){ 0 }, ON_4_20("mcp4728"));
	chip.slow = true;
	ask_and_go_on(bench, 8);
	bench_advance(bench, 2 * US_PER_S);
	assert_contains(bench_fault(bench, 0), "does not answer");

	sem_post(&go_on);
	assert_true(sd_event_run(bench->event_loop, 30 * US_PER_S) > 0);
	assert_contains(bench_fault(bench, 0), "does not answer");

	sem_post(&go_on);
	bench_settle(bench);
	assert_string_equal(bench_fault(bench, 0), "");
	chip.slow = false;
	bench_stop(bench);
}

static void test_a_dac_that_is_removed_while_busy_still_gets_its_stop_level(void **state)
{
	struct bench *bench = start("mcp4728", (struct chip){ 0 }, ON_4_20("mcp4728"));
	chip.slow = true;
	ask_and_go_on(bench, 8);
	bench_configure(bench, "");
	bench_advance(bench, 0);

	sem_post(&go_on);
	sem_post(&go_on);
	bench_settle(bench);
	assert_int_equal(chip.code, 0);
	bench_stop(bench);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_ti_dac_is_powered_up_and_gets_an_unchanged_code_again),
		cmocka_unit_test(test_an_ad5755_is_set_up_again_after_a_dip),
		cmocka_unit_test(test_an_ad5755_with_no_supply_is_a_fault_until_it_has_one),
		cmocka_unit_test(test_an_ad5755_whose_answer_is_not_wired_is_left_enabled),
		cmocka_unit_test(test_a_busy_dac_gets_only_the_newest_level),
		cmocka_unit_test(test_a_stuck_dac_is_a_fault_until_it_answers_in_time),
		cmocka_unit_test(test_a_dac_that_is_removed_while_busy_still_gets_its_stop_level),
	};
	sysfs_isolate();
	sem_init(&go_on, 0, 0);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
