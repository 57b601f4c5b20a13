/* The scales are as the kernel's drivers print them; the codes follow from the data sheets. */
#include "../../../src/hw/transfer.h"
#include "fixture.h"

static const struct dac_scale ad5755_0_20 = { .is_current = true, .scale = 0.000305175 };
static const struct dac_scale ad5755_4_20 = { .is_current = true,
	                                      .scale = 0.000244140,
	                                      .offset = 16384 };
static const struct dac_scale mcp4725_at_5_v = { .scale = 1.220703125 };

static struct transfer make(const struct dac_scale *scale, struct dac_circuit circuit)
{
	struct transfer transfer;
	struct refusal why;
	assert_true(transfer_init(&transfer, scale, &circuit, &why));
	return transfer;
}

static void test_codes(void **state)
{
	static const struct {
		const struct dac_scale *scale;
		struct dac_circuit circuit;
		int64_t at_4_12_20_ma[3];
	} cases[] = {
		{ &ad5755_0_20, { .bits = 16 }, { 13107, 39322, 65535 } },
		{ &ad5755_4_20, { .bits = 16 }, { 0, 32768, 65535 } },
		{ &mcp4725_at_5_v, { .bits = 12, .stage_ma_per_v = 5 }, { 655, 1966, 3277 } },
		{ &mcp4725_at_5_v,
		  { .bits = 12, .stage_ma_per_v = 3.2, .stage_offset_ma = 4 },
		  { 0, 2048, 4095 } },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct transfer transfer = make(cases[i].scale, cases[i].circuit);
		for (int point = 0; point < 3; point++)
			assert_int_equal(transfer_code(&transfer, 4 + 8 * point),
			                 cases[i].at_4_12_20_ma[point]);
	}
}

static void test_volts_come_from_millivolts(void **state)
{
	struct transfer transfer =
		make(&mcp4725_at_5_v, (struct dac_circuit){ .bits = 12, .gives_volts = true });
	assert_int_equal(transfer_code(&transfer, 1), 819);
}

static void test_a_code_never_wraps(void **state)
{
	struct transfer transfer = make(&ad5755_4_20, (struct dac_circuit){ .bits = 16 });
	assert_int_equal(transfer_code(&transfer, 3.9), 0);
	assert_int_equal(transfer_code(&transfer, -1e300), 0);
	assert_int_equal(transfer_code(&transfer, 20.1), 65535);
	assert_int_equal(transfer_code(&transfer, 1e300), 65535);
}

static void test_reach_ends_at_the_nominal_range(void **state)
{
	struct transfer transfer = make(&ad5755_4_20, (struct dac_circuit){ .bits = 16 });
	struct refusal why;

	assert_true(transfer_reaches(&transfer, 4, &why));
	assert_true(transfer_reaches(&transfer, 20, &why));
	assert_false(transfer_reaches(&transfer, 20.05, &why));
	assert_false(transfer_reaches(&transfer, 3.5, &why));
	assert_string_equal(why.text, "the DAC gives 4 to 20 mA, so it cannot reach 3.5 mA");
}

static void test_a_dac_of_the_wrong_kind_is_refused(void **state)
{
	static const struct dac_scale no_scale = { .is_current = true };
	static const struct {
		const struct dac_scale *scale;
		struct dac_circuit circuit;
	} cases[] = {
		{ &no_scale, { .bits = 16 } },
		{ &ad5755_0_20, { .bits = 16, .gives_volts = true } },
		{ &ad5755_0_20, { .bits = 16, .stage_ma_per_v = 4 } },
		{ &mcp4725_at_5_v, { .bits = 12 } },
	};
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct transfer transfer;
		struct refusal why;
		assert_false(transfer_init(&transfer, cases[i].scale, &cases[i].circuit, &why));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_codes),
		cmocka_unit_test(test_volts_come_from_millivolts),
		cmocka_unit_test(test_a_code_never_wraps),
		cmocka_unit_test(test_reach_ends_at_the_nominal_range),
		cmocka_unit_test(test_a_dac_of_the_wrong_kind_is_refused),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
