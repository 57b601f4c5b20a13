/* Dates in and out, and CSV. The Unix times are GNU date's. */
#include <stdlib.h>
#include <time.h>

#include "../../../src/command/history/date.h"
#include "../../../src/command/history/sheet.h"
#include "../assertions.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
#define NOW_S INT64_C(1772370007)

static void use_zone(const char *zone)
{
	assert_int_equal(setenv("TZ", zone, 1), 0);
	tzset();
}

static void dates_are_read(void **state)
{
	static const struct {
		const char *text;
		bool as_end;
		int64_t unix_s;
	} cases[] = {
		{ "now", false, NOW_S },
		{ "-2h", false, NOW_S - 7200 },
		{ "-400d", false, NOW_S - 34560000 },
		{ "-30000d", false, 0 },
		{ "@1700000000", false, 1700000000 },
		{ "2026-03-01", false, 1772319600 },
		{ "2026-3-1", false, 1772319600 },
		{ "2026-02-28", true, 1772319600 },
		{ "2026-03-29", true, 1774821600 }, /* a day of 23 hours */
		{ "2026-03-01 14:00", true, 1772370000 },
		{ "2026-03-01T14:00:07.250", false, NOW_S },
		{ "2026-03-01T13:00:07Z", false, NOW_S },
		{ "2026-03-01T18:30:07+05:30", false, NOW_S },
		{ "2026-03-01 08:00:07 -0500", false, NOW_S },
	};

	use_zone(BERLIN);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int64_t wall_ms;

		assert_true(date_parse(cases[i].text, NOW_S * 1000, cases[i].as_end, &wall_ms));
		assert_int_equal(wall_ms, cases[i].unix_s * 1000);
	}
}

static void what_is_no_date_is_refused(void **state)
{
	static const char *const cases[] = {
		"",
		"-",
		"2h",
		"@",
		"@nan",
		"yesterday",
		"01/03/2026",
		"26-03-01",
		"2026-02-29",
		"2026-00-10",
		"2026-13-01",
		"2026-03-00",
		"2026-03-011",
		"2026-03-01 14",
		"2026-03-01 24:00",
		"2026-03-01 14:60",
		"2026-03-01 2:00 pm",
		"2026-03-01T14:00+1:",
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int64_t wall_ms;

		if (date_parse(cases[i], NOW_S * 1000, false, &wall_ms))
			fail_msg("\"%s\" was taken", cases[i]);
	}
}

static void dates_are_written_with_their_zone(void **state)
{
	char text[DATE_SIZE];

	use_zone(BERLIN);
	date_format(NOW_S * 1000 + 999, text);
	assert_string_equal(text, "2026-03-01T14:00:07+01:00");
	use_zone("NST3:30");
	date_format(NOW_S * 1000, text);
	assert_string_equal(text, "2026-03-01T09:30:07-03:30");
}

/* Takes over the row, and gives it a time. */
static void assert_cells(const struct sheet_column *columns, json_t *row, const char *cells)
{
	struct sheet sheet = { .columns = columns, .fahrenheit = true };
	struct text expected = { 0 };

	json_object_set_new(row, "time", json_string("2026-03-01T14:00:07+01:00"));
	sheet_add_row(&sheet, row);
	text_add(&expected, "2026-03-01T14:00:07+01:00,2026-03-01 14:00:07,%s\r\n", cells);
	assert_string_equal(text_string(&sheet.text), text_string(&expected));
	text_clear(&expected);
	text_clear(&sheet.text);
	json_decref(row);
}

static void no_text_becomes_a_formula(void **state)
{
	static const struct sheet_column columns[] = { { "text" }, { NULL } };
	static const char *const cases[][2] = {
		{ "1.5 -> -2", "1.5 -> -2" },
		{ "=1+1", "'=1+1" },
		{ "+1", "'+1" },
		{ "-x", "'-x" },
		{ "@SUM(A1)", "'@SUM(A1)" },
		{ " =1", " '=1" },
		{ "a;=1", "\"a;'=1\"" },
		{ "say \"hi\", twice", "\"say \"\"hi\"\", twice\"" },
		{ "two\nlines", "\"two\nlines\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_cells(columns, json_pack("{ss}", "text", cases[i][0]), cases[i][1]);
}

static void numbers_stay_numbers_and_only_temperatures_turn_fahrenheit(void **state)
{
	static const struct sheet_column columns[] = {
		{ "value", CELL_READING },
		{ "unit", CELL_UNIT },
		{ "water", CELL_TEMPERATURE },
		{ NULL },
	};

	assert_cells(columns, json_pack("{sf ss sf}", "value", -120.5, "unit", "mV", "water", 20.0),
	             "-120.5,mV,68");
	assert_cells(columns, json_pack("{sf ss sn}", "value", 100.0, "unit", "°C", "water"),
	             "212,degF,");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dates_are_read),
		cmocka_unit_test(what_is_no_date_is_refused),
		cmocka_unit_test(dates_are_written_with_their_zone),
		cmocka_unit_test(no_text_becomes_a_formula),
		cmocka_unit_test(numbers_stay_numbers_and_only_temperatures_turn_fahrenheit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
