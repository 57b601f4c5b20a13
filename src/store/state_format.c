/* State as text. libconfig's own writer loses digits, and reports success on a full disk. */
#include <stdio.h>
#include <stdlib.h>

#include "stored_alarms.h"

/* More than any alarm takes, with the end of the file. */
#define LONGEST_ITEM 4096

/* History is for reading, and six digits keep a full book within the size of a file. */
static double rounded(double value)
{
	char digits[32];

	snprintf(digits, sizeof(digits), "%.6g", value);
	return strtod(digits, NULL);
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

static void add_constants(struct text *text, const struct constants *constants,
                          enum measure measure)
{
	add_number(text, "offset", constants->offset);
	add_number(text, "gain", constants->gain);
	if (measure == MEASURE_PH) {
		add_number(text, "alkaline_gain", constants->alkaline_gain);
		add_number(text, "knee_mv", constants->knee_mv);
	}
	add_number(text, "reference", constants->reference_signal);
	add_number(text, "snapshot", constants->snapshot_signal);
	add_flag(text, "zeroed", constants->zeroed);
}

static void add_page(struct text *text, const struct calibration *page)
{
	add_string(text, "measure", measure_names[page->sensor.measure]);
	add_string(text, "model", page->sensor.model);
	add_string(text, "serial", page->sensor.serial);
	add_string(text, "channel", page->sensor.channel);
	add_date(text, "calibrated", page->calibrated_wall_s);
	text_add(text, "\n   ");
	add_constants(text, &page->constants, page->sensor.measure);
	if (page->entry_count > 0) {
		text_add(text, "\n    previous = {");
		add_date(text, "calibrated", page->previous_wall_s);
		add_constants(text, &page->previous, page->sensor.measure);
		text_add(text, " };");
	}
	text_add(text, "\n    history = (");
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

static void add_channel(struct text *text, const struct retained_channel *channel, int64_t now_us)
{
	const struct holds *holds = &channel->holds;

	add_string(text, "name", channel->name);
	add_string(text, "wiring", channel->wiring);
	add_string(text, "measure", measure_names[channel->first_measure]);
	if (holds->manual_until_us != 0)
		add_seconds(text, "manual_hold", latest(holds->manual_until_us - now_us, 0));
	if (holds->awaits_release)
		add_seconds(text, "calibration_hold",
		            latest(holds->calibration_until_us - now_us, 0));
	if (channel->hidden_since_us != NEVER)
		add_seconds(text, "held_for", now_us - channel->hidden_since_us);
	add_flag(text, "ran_out", holds->ran_out);
}

static void add_relay(struct text *text, const struct retained_relay *relay, int64_t now_us)
{
	const struct time_on *time_on = &relay->time_on;
	int slots = DAY_SLOTS;

	add_string(text, "name", relay->name);
	add_string(text, "pin", relay->pin);
	add_string(text, "latch", latch_names[relay->latch]);
	add_seconds(text, "counted", time_on->counted_us);
	if (relay->run_us > 0)
		add_seconds(text, "run", relay->run_us);
	while (slots > 0 && time_on->day_us[slots - 1] == 0)
		slots--;
	if (slots == 0)
		return;
	add_seconds(text, "quarter_ends", time_on->slot_ends_us - now_us);
	text_add(text, "\n    quarters = (");
	for (int i = 0; i < slots; i++) {
		text_add(text, "%s ", i ? "," : "");
		document_add_number(text, (double)time_on->day_us[i] / US_PER_S);
	}
	text_add(text, " );");
}

static void add_loops(struct text *text, const struct retained *retained)
{
	text_add(text, "loops = (");
	for (int i = 0; i < retained->loop_count; i++) {
		const struct retained_loop *loop = &retained->loops[i];

		text_add(text, "%s\n  {", i ? "," : "");
		add_string(text, "name", loop->name);
		add_string(text, "wiring", loop->wiring);
		add_string(text, "action", loop_action_names[loop->action]);
		add_number(text, "integral", loop->integral);
		add_seconds(text, "age", latest(retained->now_us - loop->stored_us, 0));
		text_add(text, " }");
	}
	text_add(text, "\n);\n");
}

/* The least urgent are left out before the file grows too long to store a dose. */
static void add_alarms(struct text *text, const struct retained *retained)
{
	text_add(text, "alarms = (");
	for (int i = 0; i < retained->alarm_count && text->length < DOCUMENT_LIMIT - LONGEST_ITEM;
	     i++) {
		text_add(text, "%s\n  {", i ? "," : "");
		add_stored_alarm(text, &retained->alarms[i], retained->now_us);
		text_add(text, " }");
	}
	text_add(text, "\n);\n");
}

static void add_retained(struct text *text, const struct retained *retained)
{
	add_date(text, "saved", retained->wall_s);
	text_add(text, "\nchannels = (");
	for (int i = 0; i < retained->channel_count; i++) {
		text_add(text, "%s\n  {", i ? "," : "");
		add_channel(text, &retained->channels[i], retained->now_us);
		text_add(text, " }");
	}
	text_add(text, "\n);\nrelays = (");
	for (int i = 0; i < retained->relay_count; i++) {
		text_add(text, "%s\n  {", i ? "," : "");
		add_relay(text, &retained->relays[i], retained->now_us);
		text_add(text, " }");
	}
	text_add(text, "\n);\n");
	if (retained->loop_count > 0)
		add_loops(text, retained);
	if (retained->alarm_count > 0)
		add_alarms(text, retained);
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
	if (parts & STATE_RETAINED)
		add_retained(text, &state->retained);
	trailer_add(text);
}
