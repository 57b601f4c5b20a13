/* What must hold for every row of the settings table, so that a new row is tested too. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fixture.h"

typedef void row_check(struct fixture *fixture, const struct setting_info *info, const char *path);

static void for_each_setting(struct fixture *fixture, row_check *check)
{
	unsigned sections = 0;

	for (struct setting setting = { .row = NONE }; setting_next(&fixture->file, &setting);) {
		char path[SETTING_PATH_SIZE];
		setting_path(&fixture->file, setting, path);
		check(fixture, setting_describe(setting.section, setting.row), path);
		overrides_clear(&fixture->overrides);
		sections |= 1U << setting.section;
	}
	assert_int_equal(sections, (1U << SECTION_COUNT) - 1);
}

static bool takes(struct fixture *fixture, const char *path, const char *value)
{
	struct refusal why;
	return overrides_set(&fixture->overrides, &fixture->file, path, value, &why);
}

static void check_storage(struct fixture *fixture, const struct setting_info *info,
                          const char *path)
{
	static const size_t sizes[SETTING_LIST + 1] = {
		[SETTING_BOOLEAN] = sizeof(bool),
		[SETTING_INTEGER] = sizeof(int),
		[SETTING_NUMBER] = sizeof(double),
		[SETTING_DURATION] = sizeof(int64_t),
		[SETTING_WORD] = sizeof(int),
		[SETTING_NAME] = sizeof(int),
		[SETTING_NAMES] = sizeof(struct index_list),
	};
	const struct setting_info *other;
	struct setting setting;
	struct refusal why;

	if (sizes[info->type])
		assert_int_equal(info->size, sizes[info->type]);
	assert_true(setting_find(&fixture->file, path, &setting, &why));
	assert_ptr_equal(setting_describe(setting.section, setting.row), info);
	for (int row = 0; (other = setting_describe(setting.section, row)); row++)
		assert_true(other == info || other->offset != info->offset);
}

static void each_key_has_a_field_of_its_own_type(void **state)
{
	for_each_setting(*state, check_storage);
}

/* An output that names a loop and no channel has that for its source, and follows its on_fault. */
static const char *default_of(const struct setting_info *info, const char *path)
{
	if (strcmp(path, "outputs.pump.source") == 0)
		return "loop";
	return strcmp(path, "outputs.pump.on_fault") == 0 ? "" : info->fallback;
}

static void check_words(struct fixture *fixture, const struct setting_info *info, const char *path)
{
	for (int i = 0; info->choices && info->choices[i]; i++) {
		assert_true(takes(fixture, path, info->choices[i]));
		fixture_run(fixture);
		assert_string_equal(fixture_get(fixture, path), info->choices[i]);
	}
	if (info->fallback && !info->file_only) {
		assert_true(takes(fixture, path, ""));
		fixture_run(fixture);
		assert_string_equal(fixture_get(fixture, path), default_of(info, path));
	}
}

static void each_choice_and_default_reads_back_as_written(void **state)
{
	for_each_setting(*state, check_words);
}

static bool takes_number(struct fixture *fixture, const char *path, double number)
{
	char text[32];

	snprintf(text, sizeof(text), "%.15g", number);
	return takes(fixture, path, text);
}

static void check_limits(struct fixture *fixture, const struct setting_info *info, const char *path)
{
	double step = info->type == SETTING_INTEGER ? 1 : 0.001;

	if (isnan(info->min))
		return;
	assert_int_equal(takes_number(fixture, path, info->min), !info->file_only);
	assert_int_equal(takes_number(fixture, path, info->max), !info->file_only);
	assert_false(takes_number(fixture, path, info->min - step));
	assert_false(takes_number(fixture, path, info->max + step));
}

static void each_range_includes_its_ends_and_no_more(void **state)
{
	for_each_setting(*state, check_limits);
}

static void check_round_trip(struct fixture *fixture, const struct setting_info *info,
                             const char *path)
{
	char value[SENTENCE_SIZE];

	fixture_run(fixture);
	copy_text(value, sizeof(value), fixture_get(fixture, path));
	assert_int_equal(takes(fixture, path, value), !info->file_only);
	fixture_run(fixture);
	assert_clean(&fixture->report);
	assert_string_equal(fixture_get(fixture, path), value);
}

static void set_takes_whatever_get_gives(void **state)
{
	for_each_setting(*state, check_round_trip);
}

static void the_manual_gives_type_range_default_and_help(void **state)
{
	struct text manual = { 0 };

	settings_document(&manual);
	assert_contains(text_string(&manual),
	                "*jet* (duration, 1s to 90s; default 30s)\n\tThe length of each step.\n");
	assert_contains(text_string(&manual),
	                "*mains\\_hz* (whole number, 50 or 60 Hz; default 60)");
	assert_contains(text_string(&manual), "*model* (string; required; file only)");
	text_clear(&manual);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(each_key_has_a_field_of_its_own_type),
		FIXTURE_TEST(each_choice_and_default_reads_back_as_written),
		FIXTURE_TEST(each_range_includes_its_ends_and_no_more),
		FIXTURE_TEST(set_takes_whatever_get_gives),
		cmocka_unit_test(the_manual_gives_type_range_default_and_help),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
