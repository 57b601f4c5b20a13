/* State as text. libconfig's own writer loses digits, and reports success on a full disk. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "aquad/config/document.h"
#include "aquad/store/state.h"
#include "trailer.h"

static void add_string(struct text *text, const char *key, const char *value)
{
	text_add(text, " %s = ", key);
	document_quote(text, value);
	text_add(text, ";");
}

/* NaN is a key left out. */
static void add_number(struct text *text, const char *key, double value)
{
	if (!isfinite(value))
		return;
	text_add(text, " %s = ", key);
	document_add_number(text, value);
	text_add(text, ";");
}

/* History is for reading, and six digits keep a full book within the size of a file. */
static double rounded(double value)
{
	char digits[32];

	snprintf(digits, sizeof(digits), "%.6g", value);
	return strtod(digits, NULL);
}

static void add_date(struct text *text, const char *key, int64_t wall_s)
{
	time_t time = (time_t)wall_s;
	struct tm date;
	char words[48];

	if (wall_s > 0 && gmtime_r(&time, &date) &&
	    strftime(words, sizeof(words), STATE_DATE_FORMAT, &date))
		add_string(text, key, words);
}

static void add_entry(struct text *text, const struct calibration_entry *entry)
{
	add_date(text, "at", entry->wall_s);
	add_string(text, "step", procedure_names[entry->procedure]);
	add_number(text, "value", rounded(entry->value));
	add_number(text, "was_offset", rounded(entry->offset_before));
	add_number(text, "was_gain", rounded(entry->gain_before));
	add_number(text, "offset", rounded(entry->offset_after));
	add_number(text, "gain", rounded(entry->gain_after));
}

static void add_page(struct text *text, const struct calibration *page)
{
	const struct constants *constants = &page->constants;

	add_string(text, "measure", measure_names[page->sensor.measure]);
	add_string(text, "model", page->sensor.model);
	add_string(text, "serial", page->sensor.serial);
	add_string(text, "channel", page->sensor.channel);
	add_date(text, "calibrated", page->calibrated_wall_s);
	text_add(text, "\n   ");
	add_number(text, "offset", constants->offset);
	add_number(text, "gain", constants->gain);
	if (page->sensor.measure == MEASURE_PH) {
		add_number(text, "alkaline_gain", constants->alkaline_gain);
		add_number(text, "knee_mv", constants->knee_mv);
	}
	add_number(text, "reference", constants->reference_signal);
	add_number(text, "snapshot", constants->snapshot_signal);
	text_add(text, "%s\n    history = (", constants->zeroed ? " zeroed = true;" : "");
	for (int i = 0; i < page->entry_count; i++) {
		text_add(text, "%s\n      {", i ? "," : "");
		add_entry(text, &page->entries[i]);
		text_add(text, " }");
	}
	text_add(text, " );");
}

static void add_book(struct text *text, const struct calibration_book *book)
{
	text_add(text, "calibrations = (");
	for (int i = 0; i < book->count; i++) {
		text_add(text, "%s\n  {", i ? "," : "");
		add_page(text, &book->pages[i]);
		text_add(text, " }");
	}
	text_add(text, "\n);\n");
}

static void add_overrides(struct text *text, const struct overrides *overrides)
{
	text_add(text, "settings = (");
	for (size_t i = 0; i < overrides->count; i++) {
		text_add(text, "%s\n  {", i ? "," : "");
		add_string(text, "path", overrides->items[i].path);
		add_string(text, "value", overrides->items[i].value);
		add_string(text, "in_file", overrides->items[i].base);
		text_add(text, " }");
	}
	text_add(text, "\n);\n");
}

static void add_latches(struct text *text, const struct latches *latches)
{
	text_add(text, "latched = [");
	for (int i = 0; i < latches->count; i++) {
		text_add(text, "%s", i ? ", " : "");
		document_quote(text, latches->names[i]);
	}
	text_add(text, "];\n");
}

void state_format(const struct state *state, unsigned parts, struct text *text)
{
	text_add(text,
	         "# Written by aquad. Change it with aquactl: an edit counts as damage.\n"
	         "format = %d;\n",
	         STATE_FORMAT);
	if (parts & STATE_CALIBRATION)
		add_book(text, &state->book);
	if (parts & STATE_SETTINGS)
		add_overrides(text, &state->overrides);
	if (parts & STATE_LATCHES)
		add_latches(text, &state->latches);
	trailer_add(text);
}
