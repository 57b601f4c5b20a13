#include "fixture.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/config/document.h"

int fixture_setup(void **state)
{
	struct fixture *fixture = calloc(1, sizeof(*fixture));

	if (!fixture)
		return -1;
	*state = fixture;
	fixture_edit(fixture, "", "");
	return 0;
}

int fixture_teardown(void **state)
{
	struct fixture *fixture = *state;

	overrides_clear(&fixture->overrides);
	report_clear(&fixture->report);
	text_clear(&fixture->value);
	free(fixture);
	return 0;
}

static void resolve(struct fixture *fixture)
{
	fixture->running = fixture->file;
	overrides_apply(&fixture->overrides, &fixture->running, &fixture->report);
	conf_resolve(&fixture->running, &fixture->report);
	conf_advise(&fixture->running, &fixture->report);
}

void fixture_load(struct fixture *fixture, const char *text)
{
	report_clear(&fixture->report);
	conf_parse(&fixture->file, "t.conf", text, strlen(text), &fixture->report);
	resolve(fixture);
}

void fixture_run(struct fixture *fixture)
{
	report_clear(&fixture->report);
	resolve(fixture);
}

void fixture_edit(struct fixture *fixture, const char *old, const char *replacement)
{
	fixture_edit_file(fixture, PLANT_PATH, old, replacement);
}

void fixture_edit_file(struct fixture *fixture, const char *path, const char *old,
                       const char *replacement)
{
	struct text edited = { 0 };
	char *plant;
	size_t size;

	assert_int_equal(file_read(path, DOCUMENT_LIMIT, &plant, &size), 0);
	assert_contains(plant, old);

	const char *at = strstr(plant, old);
	text_add(&edited, "%.*s%s%s", (int)(at - plant), plant, replacement, at + strlen(old));
	fixture_load(fixture, text_string(&edited));
	text_clear(&edited);
	free(plant);
}

const char *fixture_get(struct fixture *fixture, const char *path)
{
	struct setting setting;
	struct refusal why;

	if (!setting_find(&fixture->running, path, &setting, &why))
		fail_msg("%s", why.text);
	text_clear(&fixture->value);
	setting_format(&fixture->running, setting, &fixture->value);
	return text_string(&fixture->value);
}

void assert_contains(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("expected \"%s\" in:\n%s", part, text);
}

void assert_clean(const struct report *report)
{
	assert_string_equal(text_string(&report->errors), "");
	assert_string_equal(text_string(&report->warnings), "");
}

static void assert_only(const struct text *lines, int count, const char *part)
{
	assert_contains(text_string(lines), part);
	if (count != 1)
		fail_msg("expected one line, not:\n%s", text_string(lines));
}

void assert_error(const struct report *report, const char *part)
{
	assert_only(&report->errors, report->error_count, part);
}

void assert_warning(const struct report *report, const char *part)
{
	assert_string_equal(text_string(&report->errors), "");
	assert_only(&report->warnings, report->warning_count, part);
}
