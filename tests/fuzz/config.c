/*
 * The config file, and `set`. The input is a file; each line after a line "%%" is "PATH VALUE".
 * Besides crashes, it looks for a mistake that only libconfig saw, and for a value that does not
 * survive being stored.
 */
#include <stdlib.h>
#include <string.h>

#include "aquad/config/overrides.h"

#define DIVIDER "\n%%\n"
#define MAX_CHANGES 8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct conf file, running;

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void take_changes(struct overrides *overrides, const char *data, size_t size)
{
	char *lines = strndup(data, size);
	char *rest = lines;
	struct refusal why;

	for (int i = 0; rest && i < MAX_CHANGES; i++) {
		char *value = strsep(&rest, "\n");
		const char *path = strsep(&value, " ");
		overrides_set(overrides, &file, path, value ? value : "", &why);
	}
	free(lines);
}

static void apply_changes(const struct overrides *overrides)
{
	struct report report = { 0 };

	running = file;
	for (size_t i = 0; i < overrides->count; i++)
		require(!override_lapsed(&overrides->items[i], &file));
	overrides_apply(overrides, &running, &report);
	require(report.error_count == 0);
}

/* Setting a key to what the file gives it must be allowed, and must store nothing. */
static void check_round_trips(void)
{
	struct overrides overrides = { 0 };

	for (struct setting setting = { .row = NONE }; setting_next(&file, &setting);) {
		const struct setting_info *info = setting_describe(setting.section, setting.row);
		const struct conf_entry *entry =
			conf_entry_at(&file, setting.section, setting.index);
		char path[SETTING_PATH_SIZE];
		struct text value = { 0 };
		struct refusal why;

		if (!(entry->given >> setting.row & 1))
			continue;
		setting_format(&file, setting, &value);
		setting_path(&file, setting, path);
		if (value.length > 0 && !info->file_only)
			require(overrides_set(&overrides, &file, path, value.data, &why) &&
			        overrides.count == 0);
		text_clear(&value);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *text = (const char *)data;
	const char *divider = memmem(text, size, DIVIDER, strlen(DIVIDER));
	size_t file_size = divider ? (size_t)(divider - text) : size;
	struct overrides overrides = { 0 };
	struct report report = { 0 };

	conf_parse(&file, "f", text, file_size, &report);
	require(!strstr(text_string(&report.errors), ": syntax error\n") &&
	        !strstr(text_string(&report.errors), ": mismatched element type in array\n"));
	check_round_trips();

	if (divider)
		take_changes(&overrides, divider + strlen(DIVIDER),
		             size - file_size - strlen(DIVIDER));
	apply_changes(&overrides);
	conf_resolve(&running, &report);
	conf_advise(&running, &report);

	overrides_clear(&overrides);
	report_clear(&report);
	return 0;
}
