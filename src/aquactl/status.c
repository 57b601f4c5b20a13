/* The run screen. A reading is shown only while its channel is ok. */
#include "commands.h"

#include <math.h>
#include <string.h>

#include "note.h"
#include "relay_row.h"

#define GAUGE_WIDTH 10

static bool channel_is_faulted(const json_t *channel)
{
	return !list_has("ok starting disabled", field_text(channel, "status"));
}

static void remark_hold(struct note *note, const json_t *channel)
{
	static const struct phrase reasons[] = {
		{ "cleaning", "for cleaning" },
		{ "manual", "by hand" },
		{ "calibration", "for calibration" },
		{ NULL },
	};
	double left_s = field_number(channel, "hold_left_s");

	text_add(remark(note, CAUTION), "HELD %s",
	         phrase_for(reasons, field_text(channel, "hold")));
	if (!isnan(left_s))
		text_add(&note->text, " (%s left)", span_words(left_s).text);
}

static void remark_health(struct note *note, const json_t *channel)
{
	bool due = field_flag(channel, "calibration_due");

	if (field_is(channel, "ne107", "out_of_specification") && field_flag(channel, "warming_up"))
		text_add(remark(note, PLAIN), "warming up");
	else if (field_is(channel, "ne107", "out_of_specification"))
		text_add(remark(note, CAUTION), "past its rated range");
	if (due)
		text_add(remark(note, CAUTION), "calibration due");
	if (*field_text(channel, "warning"))
		text_add(remark(note, CAUTION), "needs maintenance (%s)",
		         field_text(channel, "warning"));
	else if (!due && field_is(channel, "ne107", "maintenance_required"))
		text_add(remark(note, CAUTION), "needs maintenance");
}

static void add_channel_note(struct table *table, const json_t *channel)
{
	const json_t *step = json_object_get(channel, "calibration");
	const char *detail = field_text(channel, "detail");
	struct note note = { 0 };

	if (channel_is_faulted(channel))
		text_add(remark(&note, BAD), "FAULT: %s", field_text(channel, "status_text"));
	else if (!field_is(channel, "status", "ok"))
		text_add(remark(&note, DIM), "%s", field_text(channel, "status_text"));
	else if (!field_flag(channel, "held") && !field_flag(channel, "hold_ran_out"))
		text_add(remark(&note, GOOD), "ok");
	if (*detail && !field_is(channel, "warning", detail))
		text_add(&note.text, "%s(%s)", note.text.length > 0 ? " " : "", detail);

	if (field_flag(channel, "held"))
		remark_hold(&note, channel);
	if (field_flag(channel, "hold_ran_out"))
		text_add(remark(&note, BAD), "HOLD RAN OUT: release it once the probe is back");
	if (*field_text(step, "procedure"))
		text_add(remark(&note, CAUTION), "%s %.0f %% done", field_text(step, "procedure"),
		         100 * field_number(step, "progress"));
	remark_health(&note, channel);
	add_note(table, &note);
}

static void add_reading(struct table *table, const json_t *status, const json_t *channel)
{
	const char *unit = field_text(channel, "unit");
	enum style style = field_flag(channel, "held") ? CAUTION : BOLD;

	if (strcmp(unit, CELSIUS) == 0)
		table_add_text(
			table, style,
			reading_words(status, field_number(channel, "value"), unit, NAN).text);
	else
		table_add_text(table, style, field_text(channel, "display"));
	table_add_text(table, PLAIN, shown_unit(status, unit));
	table_add_text(table, PLAIN,
	               temperature_words(status, field_number(channel, "temperature")).text);
}

static void add_channel(struct table *table, const json_t *status, const json_t *channel)
{
	static const struct phrase measures[] = {
		{ "do", "DO" },   { "tss", "TSS" },  { "ph", "pH" },
		{ "orp", "ORP" }, { "unknown", "" }, { NULL },
	};

	table_add_text(table, PLAIN, phrase_for(measures, field_text(channel, "measure")));
	if (field_is(channel, "status", "ok")) {
		add_reading(table, status, channel);
	} else {
		table_add_text(table, channel_is_faulted(channel) ? BAD : DIM, NO_NUMBER);
		table_add_text(table, PLAIN, "");
		table_add_text(table, PLAIN, "");
	}
	add_channel_note(table, channel);
}

static void add_output(struct table *table, const json_t *status, const json_t *output)
{
	double value = field_number(output, "value");
	double bottom = list_has("4-20mA 20-4mA", field_text(output, "range")) ? 4 : 0;
	double top = field_is(output, "unit", "V") ? 1 : 20;
	struct note note = { 0 };
	char bar[BAR_SIZE];

	table_add(table, BOLD, "%.*f %s", top > 1 ? 2 : 3, value, field_text(output, "unit"));
	table_add_text(table, DIM, bar_format(bar, (value - bottom) / (top - bottom), GAUGE_WIDTH));
	table_add_text(table, PLAIN, field_text(output, "range"));
	table_add_text(table, PLAIN, field_text(output, "channel"));
	remark_faults(&note, output);
	if (field_flag(output, "test"))
		text_add(remark(&note, CAUTION), "TEST");
	else if (field_flag(output, "faulted"))
		text_add(remark(&note, BAD), "at its fault level");
	add_note(table, &note);
}

static void add_cleaning(struct table *table, const json_t *status, const json_t *program)
{
	double next_s = field_number(program, "next_s");

	table_add_text(table, PLAIN, field_text(program, "every"));
	if (field_is(program, "phase", "jet"))
		table_add(table, CAUTION, "cleaning now, step %.0f", field_number(program, "step"));
	else if (field_is(program, "phase", "recovery"))
		table_add_text(table, CAUTION, "recovering from a clean");
	else if (field_flag(program, "waiting"))
		table_add_text(table, CAUTION, "due: waits for live readings");
	else if (!isnan(next_s))
		table_add(table, PLAIN, "next clean in %s", span_words(next_s).text);
	else
		table_add_text(table, DIM, "no clean is scheduled");
}

static bool channel_is_troubled(const json_t *channel)
{
	return channel_is_faulted(channel) || field_flag(channel, "hold_ran_out");
}

static bool output_is_troubled(const json_t *output)
{
	return *field_text(output, "fault") || *field_text(output, "fault_reason");
}

static const struct panel {
	const char *key;
	const char *titles;
	void (*add)(struct table *table, const json_t *status, const json_t *entry);
	bool (*is_troubled)(const json_t *entry);
} panels[] = {
	{ "channels", "CHANNEL||>READING||>WATER|STATUS", add_channel, channel_is_troubled },
	{ "relays", "RELAY|STATE|RULE|", relay_row_add, relay_is_troubled },
	{ "outputs", "OUTPUT|>SIGNAL||RANGE|CHANNEL|", add_output, output_is_troubled },
	{ "cleaning", "CLEANING|EVERY|", add_cleaning },
};

static void print_overridden(FILE *out, json_t *status)
{
	struct note note = { 0 };
	const char *name;
	json_t *relay;

	json_object_foreach(json_object_get(status, "relays"), name, relay)
		if (relay_is_overridden(relay))
			text_add(remark(&note, CAUTION), "%s", name);
	if (note.text.length == 0)
		return;
	print_styled(out, CAUTION, "  NOT IN AUTO: ");
	print_styled(out, CAUTION, text_string(&note.text));
	text_clear(&note.text);
}

/* Trouble comes first, as the rest may not fit the terminal. */
static void print_headline(FILE *out, json_t *status)
{
	const json_t *notices = json_object_get(status, "notices");
	struct note note = { 0 };
	const char *name;
	json_t *entry;

	for (const struct panel *panel = panels; panel < panels + ARRAY_SIZE(panels); panel++)
		json_object_foreach(json_object_get(status, panel->key), name, entry)
			if (panel->is_troubled && panel->is_troubled(entry))
				text_add(remark(&note, BAD), "%s", name);
	if (field_flag(status, "fallback"))
		text_add(remark(&note, BAD), "the config file");
	if (field_flag(status, "calibration_lost"))
		text_add(remark(&note, BAD), "lost calibration");

	print_styled(out, BOLD, "aquad");
	fprintf(out, "  up %s", span_words(field_number(status, "uptime_s")).text);
	print_overridden(out, status);
	if (note.text.length > 0)
		print_styled(out, BAD, "  NEEDS ATTENTION: ");
	else if (json_array_size(notices) == 0)
		print_styled(out, GOOD, "  no faults");
	print_styled(out, BAD, text_string(&note.text));
	text_clear(&note.text);
	fputc('\n', out);

	for (size_t i = 0; json_is_string(json_array_get(notices, i)); i++) {
		print_styled(out, BAD, "! ");
		print_wrapped(out, CAUTION, json_string_value(json_array_get(notices, i)), 2);
		fputc('\n', out);
	}
}

static void print_panel(FILE *out, json_t *status, const struct panel *panel)
{
	json_t *entries = json_object_get(status, panel->key);
	struct table table = { 0 };
	const char *name;
	json_t *entry;

	if (json_object_size(entries) == 0)
		return;
	table_head(&table, panel->titles);
	json_object_foreach(entries, name, entry) {
		table_add_text(&table, PLAIN, name);
		panel->add(&table, status, entry);
	}
	fputc('\n', out);
	table_flush(&table, out);
}

void status_print(FILE *out, json_t *status)
{
	print_headline(out, status);
	if (json_object_size(json_object_get(status, "channels")) == 0)
		fputs("\nNo channel is configured yet: see aquad.conf(5).\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(panels); i++)
		print_panel(out, status, &panels[i]);
}
