/* Files as editors save them, and the mistakes that libconfig would hide or fail to name. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/config/document.h"
#include "fixture.h"

#define BYTES(literal) literal, sizeof(literal) - 1

struct bytes {
	const char *data;
	size_t size;
};

static double number_in(struct bytes file, const char *path)
{
	struct report report = { 0 };
	config_t document;
	double number = 0;

	document_parse(&document, "t.conf", file.data, file.size, &report);
	assert_clean(&report);
	assert_true(document_number(config_lookup(&document, path), &number));
	config_destroy(&document);
	return number;
}

static void assert_refused(struct bytes file, const char *message)
{
	struct report report = { 0 };
	config_t document;

	assert_false(document_parse(&document, "t.conf", file.data, file.size, &report));
	assert_error(&report, message);
	config_destroy(&document);
	report_clear(&report);
}

static void every_way_to_save_and_spell_ten_reads_as_ten(void **state)
{
	static const struct bytes files[] = {
		{ BYTES("x = 10;\n") },
		{ BYTES("\xef\xbb\xbfx = 10;\r\n") },
		{ BYTES("\xff\xfex\0=\0001\0000\0\r\0\n\0") },
		{ BYTES("\xfe\xff\0x\0=\0001\0000") },
		{ BYTES("x\0=\0001\0000\0") },
		{ BYTES("\0x\0=\0001\0000") },
		{ BYTES("\xff\xfe\0\0x\0\0\0=\0\0\0001\0\0\0000\0\0\0") },
		{ BYTES("# old Mac\rx = 10;\r") },
		{ BYTES("x = 10; # no last newline") },
		{ BYTES("x = 10;\r\n\x1a") },
		{ BYTES("# 20 \xb0 C in Latin-1, and a stray \"\nx = 10;") },
		{ BYTES("\u00a0x\u00a0=\u00a010\u00a0;") },
		{ BYTES("x : +10.0,") },
		{ BYTES("x = 010;") },
		{ BYTES("x = +0010;") },
		{ BYTES("x = 1e1;") },
		{ BYTES("x = 0xA;") },
		{ BYTES("x = 10L;") },
		{ BYTES("w = 1 x = 10 y = 2") },
		{ BYTES("/* see probes/*.conf */ x = /* ten */ 10; // done") },
		{ BYTES("s = \"a \\\" # /* \" \"b\\\\\"; x = 10;") },
		{ BYTES("l = [1, 2.5, \"a\", [3], ]; x = 10;") },
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		assert_near(number_in(files[i], "x"), 10, 0);
}

static void numbers_at_the_edge_do_not_wrap(void **state)
{
	assert_true(number_in((struct bytes){ BYTES("x = 0xFFFFFFFF") }, "x") == 4294967295.0);
	assert_true(number_in((struct bytes){ BYTES("x = -2147483648") }, "x") == -2147483648.0);
	assert_true(number_in((struct bytes){ BYTES("x = 4294967297L") }, "x") == 4294967297.0);
	assert_true(number_in((struct bytes){ BYTES("x = -0089") }, "x") == -89);
}

static void each_mistake_is_named_with_its_line(void **state)
{
	static const struct {
		struct bytes file;
		const char *message;
	} cases[] = {
		{ { BYTES("\ng = { x = 7,5; };") }, "t.conf:2: g.x: a decimal comma" },
		{ { BYTES("x = 8,000;") }, "thousands separator" },
		{ { BYTES("x = 8 000;") }, "a space inside a number" },
		{ { BYTES("x = 30 s;") }, "x: a number takes no unit" },
		{ { BYTES("x = 30s;") }, "as in \"30s\"" },
		{ { BYTES("x = “low”;") }, "x: a curly quote" },
		{ { BYTES("x = \"low”; y = \"b\";") }, "x: a curly quote" },
		{ { BYTES("x = \"low”;") }, "x: a curly quote" },
		{ { BYTES("x = \x93low\x94;") }, "perhaps a curly quote" },
		{ { BYTES("x = 'low';") }, "single quotes" },
		{ { BYTES("x = low;") }, "text needs double quotes" },
		{ { BYTES("x = −5;") }, "typographic dash" },
		{ { BYTES("x = 4294967297;") }, "too large" },
		{ { BYTES("x = 2147483648;") }, "too large" },
		{ { BYTES("x = 0x100000001;") }, "too large" },
		{ { BYTES("x = 99999999999999999999L;") }, "too large" },
		{ { BYTES("x = 1e999;") }, "too large" },
		{ { BYTES("x = .;") }, "not a plain number" },
		{ { BYTES("x = 1;\n/* off\ny = 2;\n") }, "t.conf:2: the comment that starts here" },
		{ { BYTES("/* a\nx = 1;\n/* b */ y = 2;") },
		  "t.conf:1: the comment that starts here" },
		{ { BYTES("x = 1;\"\ny = 2;") }, "t.conf:1: a quote where a key should start" },
		{ { BYTES("x = \"a;\ny = \"b\";") },
		  "t.conf:1: x: a quote on this line is not closed" },
		{ { BYTES("x = \"a\\x00b\";") }, "cannot hold" },
		{ { BYTES("x = \"caf\xe9\";") }, "not UTF-8" },
		{ { BYTES("x = [\"a\" \"b\"];") }, "a comma is missing" },
		{ { BYTES("x = [1, 2);") }, "closing ]" },
		{ { BYTES("g = {\n x = 1;\n") }, "t.conf:1: g: the { here is never closed" },
		{ { BYTES("x = 1;\n};") }, "t.conf:2: a } that closes nothing" },
		{ { BYTES("x = 1;\nX = 2;") }, "t.conf:2: X: already given on line 1" },
		{ { BYTES("x = ;") }, "a value is missing" },
		{ { BYTES("x =\n\ng = { y = 1; };") }, "t.conf:1: x: a value is missing" },
		{ { BYTES("x = word { y = 1; };") }, "text needs double quotes" },
		{ { BYTES("```\nx = 1;\n```") }, "t.conf:1: a Markdown code fence" },
		{ { BYTES("[relays]") }, "an INI-style heading" },
		{ { BYTES("x 1;") }, "an = is missing" },
		{ { BYTES("x = 1;;") }, "a stray ;" },
		{ { BYTES("a.b = 1;") }, "nest the groups" },
		{ { BYTES("1st = 1;") }, "start it with a letter" },
		{ { BYTES("@include \"/\"") }, "@include is not supported" },
		{ { BYTES("x = 1;\n\0\0\0") }, "t.conf:2: a NUL byte" },
		{ { BYTES("\xff\xfex\0=") }, "UTF-16LE but is cut short" },
		{ { BYTES("") }, "the file is empty" },
		{ { BYTES("x = (((((((((((((1)))))))))))));") }, "more than 12 deep" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(cases[i].file, cases[i].message);
}

static void one_run_names_every_misspelt_value(void **state)
{
	struct report report = { 0 };
	config_t document;

	document_parse(&document, "t.conf", BYTES("a = 1,5;\nb = “x”;\nc = [no, 1];\n"), &report);
	assert_int_equal(report.error_count, 3);
	assert_contains(text_string(&report.errors), "t.conf:3: c: ");
	config_destroy(&document);
	report_clear(&report);
}

static void limits_are_stated(void **state)
{
	struct text text = { 0 };

	text_add(&text, "x = 10;%*s", (int)DOCUMENT_LIMIT - 7, "");
	assert_near(number_in((struct bytes){ text.data, text.length }, "x"), 10, 0);
	text_add(&text, " ");
	assert_refused((struct bytes){ text.data, text.length }, "1 MiB");
	text_clear(&text);

	for (int i = 0; i < 513; i++)
		text_add(&text, "k%d = 1;", i);
	assert_refused((struct bytes){ text.data, text.length }, "more than 512 keys");
	text_clear(&text);
}

static void a_flood_of_mistakes_is_counted_but_not_listed(void **state)
{
	struct report report = { 0 };

	for (int line = 1; line <= 500; line++)
		report_error(&report, (struct place){ "t.conf", line }, "two\nlines \xff");
	assert_int_equal(report.error_count, 500);
	assert_contains(text_string(&report.errors), "t.conf:100: two?lines ?\nand more");
	assert_null(strstr(text_string(&report.errors), ":101:"));
	report_clear(&report);
}

static void what_is_not_a_file_is_named(void **state)
{
	static const char *const cases[][2] = {
		{ "tests", "tests: this is a folder" },
		{ "/dev/null", "a device" },
		{ "tests/absent.conf", "No such file" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct report report = { 0 };
		config_t document;
		assert_false(document_read(&document, cases[i][0], &report));
		assert_error(&report, cases[i][1]);
		config_destroy(&document);
		report_clear(&report);
	}
}

static void numbers_read_back_exactly(void **state)
{
	static const double numbers[] = {
		0, 2, -0.1, 1.0 / 3, 1.23456789e-7, 4294967297, 1e20, DBL_MAX, DBL_MIN,
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		struct text text = { 0 };
		text_add(&text, "x = ");
		document_add_number(&text, numbers[i]);
		assert_true(number_in((struct bytes){ text.data, text.length }, "x") == numbers[i]);
		text_clear(&text);
	}
}

static void strings_read_back_exactly(void **state)
{
	char string[300] = "“°\\x00”a";
	struct report report = { 0 };
	struct text text = { 0 };
	config_t document;

	for (int byte = 1; byte < 256; byte++)
		string[strlen(string)] = (char)byte;
	text_add(&text, "x = ");
	document_quote(&text, string);

	document_parse(&document, "t.conf", text.data, text.length, &report);
	assert_clean(&report);
	assert_string_equal(config_setting_get_string(config_lookup(&document, "x")), string);
	config_destroy(&document);
	text_clear(&text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_way_to_save_and_spell_ten_reads_as_ten),
		cmocka_unit_test(numbers_at_the_edge_do_not_wrap),
		cmocka_unit_test(each_mistake_is_named_with_its_line),
		cmocka_unit_test(one_run_names_every_misspelt_value),
		cmocka_unit_test(limits_are_stated),
		cmocka_unit_test(a_flood_of_mistakes_is_counted_but_not_listed),
		cmocka_unit_test(what_is_not_a_file_is_named),
		cmocka_unit_test(numbers_read_back_exactly),
		cmocka_unit_test(strings_read_back_exactly),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
