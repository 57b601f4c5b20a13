#include <math.h>

#include "../../../src/server/maps/native_values.h"
#include "../modbus/hex.h"
#include "aquad/base/text.h"
#include "plant.h"

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static struct test_plant *plant;
static struct replier *replier;
static struct write_actions actions;

static int set_up(void **state)
{
	plant = plant_new();
	replier = replier_new();
	plant_feed(plant, 0, plant_sample(SIGNAL_DO_MG_L, 8.3, 25));
	return 0;
}

static int tear_down(void **state)
{
	replier_free(replier);
	plant_delete(plant);
	return 0;
}

/* The reply's PDU, in hexadecimal. */
static const char *ask(enum map map, const char *pdu)
{
	static char text[3 * PDU_MAX + 1];
	struct frame request = hex_frame(1, pdu);
	struct view view = plant_view(plant, map);
	struct answer answer;
	uint8_t wire[WIRE_MAX];

	write_actions_clear(&actions);
	request_answer(&view, &request, &answer, &actions);

	size_t size = replier_encode(replier, &request, &answer, FRAMING_MBAP, wire);
	for (size_t i = MBAP_SIZE; i < size; i++)
		sprintf(text + 3 * (i - MBAP_SIZE), " %02X", wire[i]);
	return text + 1;
}

#define assert_reply(map, request, reply) assert_string_equal(ask(map, request), reply)

/* The settings that a write changes, as "path=text" joined by blanks. */
static void assert_sets(enum map map, const char *pdu, const char *expected)
{
	struct text settings = { 0 };

	assert_memory_equal(ask(map, pdu), pdu, strlen("06 00 00 00 00"));
	for (size_t i = 0; i < actions.count; i++)
		text_add(&settings, "%s%s=%s", i > 0 ? " " : "", actions.items[i].path,
		         actions.items[i].text);
	assert_string_equal(text_string(&settings), expected);
	text_clear(&settings);
}

static void assert_rows_apart(const struct register_map *map, const struct table *table)
{
	static bool taken[UINT16_MAX];

	memset(taken, 0, sizeof(taken));
	for (const struct row *row = table->rows; row < table->rows + table->row_count; row++) {
		assert_true(map_repeats(map, row) >= 1);
		for (int slot = 0; slot < map_repeats(map, row) && row->address < table->size;
		     slot++) {
			for (unsigned i = 0; i < cell_width(row->cell); i++) {
				unsigned address = row->address + (unsigned)slot * row->stride + i;

				assert_true(address < table->size && !taken[address]);
				taken[address] = true;
			}
		}
	}
}

static void test_rows_lie_in_their_table_and_never_overlap(void **state)
{
	for (enum map id = 0; id < MAP_COUNT; id++) {
		for (enum table_kind kind = COILS; kind < TABLE_COUNT; kind++) {
			if (map_get(id)->tables[kind].rows)
				assert_rows_apart(map_get(id), &map_get(id)->tables[kind]);
		}
	}
}

static void test_each_map_has_its_own_status_codes(void **state)
{
	static const struct {
		enum status status;
		const char *dca24, *m1000, *m4000, *native;
	} cases[] = {
		{ STATUS_OK, "00", "00", "00", "00" },
		{ STATUS_NOT_RESPONDING, "01", "01", "01", "03" },
		{ STATUS_SENSOR_ERROR, "02", "02", "02", "04" },
		{ STATUS_AMBIENT_LIGHT, "02", "02", "02", "05" },
		{ STATUS_NEEDS_ZERO, "03", "02", "03", "06" },
		{ STATUS_BAD_ZERO, "03", "02", "04", "07" },
		{ STATUS_NEEDS_CODES, "02", "03", "02", "08" },
	};
	size_t skip = strlen("04 02 00 ");

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sample sample = plant_sample(SIGNAL_DO_MG_L, 8.3, 25);

		sample.status = cases[i].status;
		plant_feed(plant, 0, sample);
		assert_string_equal(ask(MAP_DCA24, "04 00 00 00 01") + skip, cases[i].dca24);
		assert_string_equal(ask(MAP_M1000, "04 00 00 00 01") + skip, cases[i].m1000);
		assert_string_equal(ask(MAP_M4000, "04 00 00 00 01") + skip, cases[i].m4000);
		assert_string_equal(ask(MAP_NATIVE, "04 03 E8 00 01") + skip, cases[i].native);
	}
}

/* A PLC program depends on these numbers, so an enum of the core may only grow at its end. */
static void test_native_codes_are_as_documented(void **state)
{
	static const int codes[][11] = {
		{ STATUS_OK, STATUS_STARTING, STATUS_DISABLED },
		{ HEALTH_GOOD, HEALTH_MAINTENANCE_REQUIRED, HEALTH_OUT_OF_SPECIFICATION,
		  HEALTH_FUNCTION_CHECK, HEALTH_FAILURE },
		{ HOLD_NONE, HOLD_CLEANING, HOLD_MANUAL, HOLD_CALIBRATION },
		{ MEASURE_UNKNOWN, MEASURE_DO, MEASURE_TSS, MEASURE_PH, MEASURE_ORP,
		  MEASURE_TEMPERATURE, MEASURE_OTHER },
		{ RELAY_OFF, RELAY_LOW, RELAY_HIGH, RELAY_ALARM, RELAY_CLEAN, RELAY_REMOTE,
		  RELAY_HORN, RELAY_PULSE, RELAY_STAGE },
		{ CLEANING_IDLE, CLEANING_JET, CLEANING_RECOVERY },
		{ OVERRIDE_AUTO, OVERRIDE_ON, OVERRIDE_OFF },
		{ ALARM_NONE, ALARM_WARNING, ALARM_CRITICAL },
		{ LOOP_AUTO, LOOP_MANUAL },
		{ LOOP_LIMIT_NONE, LOOP_LIMIT_MIN, LOOP_LIMIT_MAX },
		{ LOOP_CAUSE_MODE, LOOP_CAUSE_MANUAL, LOOP_CAUSE_TUNE, LOOP_CAUSE_HOLD,
		  LOOP_CAUSE_STOP, LOOP_CAUSE_FAULT, LOOP_CAUSE_TEST, LOOP_CAUSE_OVERFEED,
		  LOOP_CAUSE_INTERLOCK, LOOP_CAUSE_OVERRIDE, LOOP_CAUSE_HARDWARE },
	};
	static const int counts[] = { 3, 5, 4, 7, 9, 3, 3, 3, 2, 3, 11 };
	static const enum relay_cause causes[] = {
		CAUSE_TEST, CAUSE_OVERFEED, CAUSE_STOP, CAUSE_FAULT, CAUSE_TIMER,
		CAUSE_MODE, CAUSE_OVERRIDE, CAUSE_HOLD, CAUSE_ALARM, CAUSE_INTERLOCK,
	};

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		for (int code = 0; code < counts[i]; code++)
			assert_int_equal(codes[i][code], code);
	}
	for (size_t code = 0; code < ARRAY_SIZE(causes); code++) {
		struct relay_state relay = { .cause = causes[code] };

		assert_int_equal((int)native_cause(&(struct row_ref){ .relay = &relay }), code);
	}
}

static void test_a_fault_keeps_integers_and_makes_floats_nan(void **state)
{
	struct sample fault = plant_sample(SIGNAL_DO_MG_L, 1, 1);

	fault.status = STATUS_SENSOR_ERROR;
	plant_feed(plant, 0, fault);
	assert_reply(MAP_DCA24, "04 00 00 00 03", "04 06 00 02 03 3E 00 FA");
	assert_reply(MAP_T6046, "04 00 00 00 04", "04 08 00 00 7F C0 00 00 7F C0");
	assert_reply(MAP_NATIVE, "03 03 EA 00 02", "03 04 7F C0 00 00");
	assert_reply(MAP_NATIVE, "03 03 F2 00 02", "03 04 41 04 CC CD");
	assert_reply(MAP_NATIVE, "03 00 05 00 01", "03 02 00 04");
}

static void test_registers_have_each_measures_unit_and_type(void **state)
{
	struct sample low_range = plant_sample(SIGNAL_TSS_MG_L, 12.4, -3);

	assert_reply(MAP_DCA24, "11", "11 04 02 FF 00 63");
	plant_feed(plant, 1, plant_sample(SIGNAL_ORP_MV, -150, 20));
	assert_reply(MAP_DCA24, "04 00 04 00 01", "04 02 07 3A");
	assert_reply(MAP_DCA24, "11", "11 04 02 FF 00 31");
	plant_feed(plant, 1, plant_sample(SIGNAL_PH, 7.25, 20));
	assert_reply(MAP_DCA24, "04 00 04 00 02", "04 04 02 D5 00 C8");
	assert_reply(MAP_DCA24, "11", "11 04 02 FF 00 30");
	low_range.low_range = true;
	plant_feed(plant, 1, low_range);
	assert_reply(MAP_DCA24, "04 00 04 00 02", "04 04 00 0C 00 00");
	assert_reply(MAP_DCA24, "11", "11 04 02 FF 00 20");
	assert_reply(MAP_DCA24, "04 00 0F 00 01", "04 02 04 D2");
}

static void test_another_measure_is_a_float_or_no_reading_at_all(void **state)
{
	copy_text(plant->conf.channels[0].core.unit_label, UNIT_LABEL_SIZE, "µS/cm");
	plant->conf.channels[0].core.measure = MEASURE_OTHER;
	plant_apply(plant);
	plant_feed(plant, 0, plant_sample(SIGNAL_OTHER, 1234.5, 20));
	assert_reply(MAP_NATIVE, "03 03 EA 00 02", "03 04 44 9A 50 00");
	assert_reply(MAP_NATIVE, "03 03 F7 00 01", "03 02 00 06");
	assert_reply(MAP_NATIVE, "03 04 0E 00 04", "03 08 C2 B5 53 2F 63 6D 00 00");
	assert_reply(MAP_T6046, "04 00 02 00 02", "04 04 50 00 44 9A");
	assert_reply(MAP_DCA24, "04 00 00 00 02", "04 04 00 01 00 00");
	assert_reply(MAP_M1000, "04 00 00 00 02", "04 04 00 01 00 00");
	assert_reply(MAP_M4000, "04 00 00 00 02", "04 04 00 01 00 00");
	assert_reply(MAP_DCA24, "11", "11 04 02 FF 63 63");
}

/* A float of the D700's, whose low word is first. */
static double d700_float(int address)
{
	struct view view = plant_view(plant, MAP_D700);
	struct window window = { INPUT_REGISTERS, (unsigned)address, 2 };
	uint32_t bits;
	float value;

	map_read(&view, &window);
	bits = (uint32_t)window.words[1] << 16 | window.words[0];
	memcpy(&value, &bits, sizeof(value));
	return value;
}

/* The Nernst slope is 59.16 mV at 25 °C, and 56.18 mV at 10 °C. */
static void test_a_healthy_probe_has_numbers_for_its_voltages(void **state)
{
	struct sample sample = plant_sample(SIGNAL_PH, 4.001, 25);

	assert_reply(MAP_T6046, "04 00 04 00 04", "04 08 00 00 00 00 00 00 00 00");
	plant->conf.units[MAP_D700].channels = (struct index_list){ 1, { 1 } };
	plant_feed(plant, 1, sample);
	assert_true(fabs(d700_float(2) - 4.001) < 1e-5);
	assert_true(d700_float(4) == 0);
	assert_true(fabs(d700_float(6) - 2.999 * 59.16) < 0.02);
	plant_feed(plant, 1, plant_sample(SIGNAL_PH, 10, 10));
	assert_true(fabs(d700_float(6) + 3 * 56.18) < 0.02);
	sample.thermometer = THERMOMETER_NONE;
	plant_feed(plant, 1, sample);
	assert_true(fabs(d700_float(6) - 2.999 * 59.16) < 0.02);

	sample.signal_mv = 170;
	sample.temperature_mv = 100;
	plant_feed(plant, 1, sample);
	assert_true(d700_float(4) == 100 && d700_float(6) == 170);
	sample.status = STATUS_SENSOR_ERROR;
	plant_feed(plant, 1, sample);
	assert_true(isnan(d700_float(4)) && isnan(d700_float(6)));

	plant_feed(plant, 1, plant_sample(SIGNAL_ORP_MV, -150, 20));
	assert_true(d700_float(6) == -150);
}

static void test_what_a_unit_lacks_reads_as_disabled_or_off(void **state)
{
	struct conf_unit *unit = &plant->conf.units[MAP_M4000];

	unit->channels.count = unit->relays.count = unit->outputs.count = 0;
	unit->cleaning = NONE;
	assert_reply(MAP_M4000, "04 00 00 00 03", "04 06 00 01 00 00 00 00");
	assert_reply(MAP_M4000, "01 00 00 00 02", "01 01 00");
	assert_reply(MAP_M4000, "03 00 05 00 02", "03 04 00 00 00 00");
	assert_reply(MAP_M4000, "06 00 0C 00 20", "86 04");
	assert_reply(MAP_M4000, "06 00 03 00 20", "86 04");
	assert_sets(MAP_M4000, "06 00 02 00 00", "");
}

static void test_saturation_stays_out_of_the_legacy_registers(void **state)
{
	plant->conf.channels[0].core.unit = DO_UNIT_SATURATION;
	plant_apply(plant);
	plant_feed(plant, 0, plant_sample(SIGNAL_DO_MG_L, 8.3, 25));
	assert_reply(MAP_M4000, "04 00 01 00 01", "04 02 03 3E");

	/* Air-saturated water at 25 °C holds 8.26 mg/L. */
	assert_reply(MAP_M4000, "06 00 18 01 9D", "06 00 18 01 9D");
	assert_int_equal(actions.items[0].procedure, PROCEDURE_REFERENCE);
	assert_near(actions.items[0].value, 50, 0.1);
}

static void test_writes_become_settings(void **state)
{
	static const struct {
		enum map map;
		const char *request, *settings;
	} cases[] = {
		{ MAP_M4000, "06 00 04 00 00", "cleaning.jets.every=demand" },
		{ MAP_M4000, "06 00 06 07 D5", "outputs.loop.max=20.05" },
		{ MAP_M4000, "06 00 09 01 90", "outputs.volts.max=40" },
		{ MAP_M4000, "06 00 08 00 02",
		  "outputs.loop.on_fault=hold outputs.loop.fallback_channel=" },
		{ MAP_M4000, "06 00 0B 00 03",
		  "outputs.volts.on_fault=low outputs.volts.fallback_channel=basin" },
		{ MAP_M4000, "06 00 0F 00 00", "mains_hz=50" },
		{ MAP_M4000, "06 00 14 12 34", "" },
		{ MAP_M4000, "06 00 1C 00 0A", "outputs.loop.trim_high=0.16" },
		{ MAP_M4000, "06 00 30 FF FB", "outputs.volts.trim_high=-0.005" },
		{ MAP_M4000_MAINTENANCE, "06 00 3B 00 F7", "modbus_units.c.address=247" },
		{ MAP_M4000_MAINTENANCE, "06 00 3C 00 08",
		  "modbus_ports.scada.framing=ascii modbus_ports.scada.baud=4800 "
		  "modbus_ports.scada.parity=even modbus_ports.scada.stop_bits=1" },
		{ MAP_NATIVE, "10 0B CE 00 04 08 3F E6 66 66 40 49 0F DB",
		  "relays.blower.on=1.8 relays.blower.off=3.1415927" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_sets(cases[i].map, cases[i].request, cases[i].settings);
}

static void test_refusals(void **state)
{
	static const struct {
		enum map map;
		const char *request, *reply;
	} cases[] = {
		{ MAP_DCA24, "03 00 00 00 01", "83 01" },
		{ MAP_DCA24, "84 00 00 00 01", "84 01" },
		{ MAP_DCA24, "04 00 0F 00 02", "84 02" },
		{ MAP_DCA24, "04 FF FF 00 02", "84 02" },
		{ MAP_DCA24, "04 00 00 00 7E", "84 03" },
		{ MAP_DCA24, "01 00 00 07 D0", "81 02" },
		{ MAP_DCA24, "01 00 00 07 D1", "81 03" },
		{ MAP_DCA24, "06 00 00 00 00", "86 02" },
		{ MAP_DCA24, "11 00", "91 03" },
		{ MAP_M1000, "04 00 08 00 01", "84 02" },
		{ MAP_M4000, "04 00 35 00 01", "84 02" },
		{ MAP_M4000, "03 00 3B 00 01", "83 02" },
		{ MAP_M4000, "06 00 3B 00 01", "86 02" },
		{ MAP_M4000, "06 00 0E 00 01", "86 02" },
		{ MAP_M4000, "05 00 00 12 34", "85 03" },
		{ MAP_M4000, "05 00 01 FF 00", "85 04" },
		{ MAP_M4000, "06 00 00 00 01", "86 04" },
		{ MAP_M4000, "06 00 03 00 5B", "86 03" },
		{ MAP_M4000, "06 00 04 00 04", "86 03" },
		{ MAP_M4000, "06 00 0C 00 05", "86 03" },
		{ MAP_M4000, "06 00 1A 00 00", "86 04" },
		{ MAP_M4000, "10 00 03 00 01 03 00 01 00", "90 03" },
		{ MAP_M4000, "10 00 0D 00 02 04 00 05 00 00", "90 02" },
		{ MAP_M4000_MAINTENANCE, "06 00 18 00 00", "86 04" },
		{ MAP_M4000_MAINTENANCE, "06 00 3C 00 0C", "86 03" },
		{ MAP_D700, "10 00 01 00 02 04 00 0A 01 02", "90 02" },
		{ MAP_D700, "06 00 01 00 02", "86 01" },
		{ MAP_NATIVE, "06 0B CE 3F E6", "86 02" },
		{ MAP_NATIVE, "10 0B CF 00 02 04 00 00 00 00", "90 02" },
		{ MAP_NATIVE, "10 0B CE 00 02 04 7F C0 00 00", "90 03" },
		{ MAP_NATIVE, "05 00 02 FF 00", "85 04" },
		{ MAP_NATIVE, "0F 00 01 00 02 01 03", "8F 04" },
		{ MAP_NATIVE, "2B 0D 00 00", "AB 01" },
		{ MAP_NATIVE, "2B 0E 05 00", "AB 03" },
		{ MAP_NATIVE, "2B 0E 04 03", "AB 02" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_reply(cases[i].map, cases[i].request, cases[i].reply);
}

static void test_a_window_may_start_or_end_inside_a_value(void **state)
{
	assert_reply(MAP_NATIVE, "04 00 02 00 02", "04 04 44 9A 50 00");
	assert_reply(MAP_NATIVE, "04 00 03 00 01", "04 02 50 00");
	assert_reply(MAP_NATIVE, "04 03 FB 00 04", "04 08 53 35 31 32 33 34 00 00");
	plant->conf.units[MAP_NATIVE].word_order = WORDS_LOW_FIRST;
	assert_reply(MAP_NATIVE, "04 00 02 00 01", "04 02 50 00");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_rows_lie_in_their_table_and_never_overlap),
		cmocka_unit_test(test_native_codes_are_as_documented),
		TEST(test_each_map_has_its_own_status_codes),
		TEST(test_a_fault_keeps_integers_and_makes_floats_nan),
		TEST(test_registers_have_each_measures_unit_and_type),
		TEST(test_another_measure_is_a_float_or_no_reading_at_all),
		TEST(test_a_healthy_probe_has_numbers_for_its_voltages),
		TEST(test_what_a_unit_lacks_reads_as_disabled_or_off),
		TEST(test_saturation_stays_out_of_the_legacy_registers),
		TEST(test_writes_become_settings),
		TEST(test_refusals),
		TEST(test_a_window_may_start_or_end_inside_a_value),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
