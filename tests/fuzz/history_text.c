/* Any text as a time, and as a cell of a CSV. */
#include <stdlib.h>
#include <string.h>

#include "../../src/command/history/date.h"
#include "../../src/command/history/sheet.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A time that was understood is written in a form that reads back as the same second. */
static void check_date(const char *text)
{
	char written[DATE_SIZE];
	int64_t wall_ms, again_ms;

	if (!date_parse(text, INT64_C(1772370007000), true, &wall_ms))
		return;
	date_format(wall_ms, written);
	if (wall_ms < 0 || wall_ms > DATE_MAX_MS)
		abort();
	if (date_parse(written, 0, false, &again_ms) && again_ms / 1000 != wall_ms / 1000)
		abort();
}

static void check_cell(const char *text)
{
	static const struct sheet_column columns[] = { { "text" }, { NULL } };
	json_t *row = json_pack("{ss ss}", "time", "2026-03-01T14:00:07Z", "text", text);
	struct sheet sheet = { .columns = columns };
	const char *cell;

	if (!row)
		return;
	sheet_add_row(&sheet, row);
	cell = strchr(strchr(text_string(&sheet.text), ',') + 1, ',') + 1;
	if (strchr("=+-@", cell[strspn(cell, "\" ")]))
		abort();
	text_clear(&sheet.text);
	json_decref(row);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);

	if (text) {
		check_date(text);
		check_cell(text);
	}
	free(text);
	return 0;
}
