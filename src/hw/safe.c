#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "record.h"

static bool named_earlier(const struct terminal *terminals, int index)
{
	const struct terminal_settings *settings = &terminals[index].settings;

	for (int i = 0; i < index; i++)
		if (terminals[i].settings.kind == settings->kind &&
		    strcmp(terminals[i].settings.address, settings->address) == 0)
			return true;
	return false;
}

/* Where two terminals have the same hardware, the first decides. Returns how many failed. */
static int stop_all(struct terminal *terminals, int count, enum terminal_kind kind)
{
	struct dac_list dacs = { 0 };
	int failures = 0;

	for (int i = 0; i < count; i++) {
		struct terminal *terminal = &terminals[i];
		if (terminal->settings.kind != kind || !terminal->settings.address[0] ||
		    named_earlier(terminals, i))
			continue;
		if (terminal_find(terminal, &dacs) && terminal_twin(terminal, terminals, i) != NONE)
			continue;
		failures += !terminal_stop(terminal, &dacs);
	}
	for (int i = 0; i < count; i++)
		terminal_release(&terminals[i]);
	dac_list_forget(&dacs);
	return failures;
}

int hw_make_safe(const struct conf *conf, const char *state_dir)
{
	int count = conf ? terminal_count(conf) : 0;
	struct terminal *terminals =
		calloc((size_t)count + (size_t)MAX_TERMINALS, sizeof(*terminals));
	if (!terminals)
		return -ENOMEM;
	for (int i = 0; i < count; i++)
		terminals[i].settings = terminal_settings_at(conf, i);

	struct report report = { 0 };
	char path[PATH_SIZE];
	if (path_join(path, state_dir, HW_RECORD_NAME) < 0)
		report_error(&report, (struct place){ state_dir }, "the path is too long");
	else
		count += record_read(path, terminals + count, &report);

	/* Pins first: an open valve cannot wait for a slow DAC. */
	int failures = stop_all(terminals, count, TERMINAL_PIN);
	failures += stop_all(terminals, count, TERMINAL_DAC);
	failures += report.error_count;

	report_log(&report);
	report_clear(&report);
	free(terminals);
	return failures ? -EIO : 0;
}
