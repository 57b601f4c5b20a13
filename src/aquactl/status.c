/* The run screen. */
#include "commands.h"

#include <math.h>
#include <stdlib.h>

#include "alarm_block.h"
#include "channel_row.h"
#include "headline.h"
#include "loop_row.h"
#include "note.h"
#include "relay_row.h"

#define GAUGE_WIDTH 10

static void add_input(struct table *table, const json_t *status, const char *name,
                      const json_t *input)
{
	char *relays = value_text(json_object_get(input, "required_by"));
	bool on = field_flag(input, "on");
	struct note note = { 0 };

	if (field_flag(input, "known"))
		table_add_text(table, on ? BOLD : PLAIN, on ? "ON" : "off");
	else
		table_add_text(table, has_faults(input) ? BAD : DIM, NO_NUMBER);
	table_add_text(table, PLAIN, field_text(input, "label"));
	remark_faults(&note, input);
	if (!field_flag(input, "known") && !has_faults(input))
		text_add(remark(&note, DIM), "not read yet");
	if (*relays)
		text_add(remark(&note, PLAIN), "required by %s", relays);
	if (field_is(input, "action", "ack"))
		text_add(remark(&note, PLAIN), "acknowledges alarms");
	add_note(table, &note);
	free(relays);
}

static void add_output(struct table *table, const json_t *status, const char *name,
                       const json_t *output)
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
	if (*field_text(output, "loop"))
		text_add(remark(&note, PLAIN), "driven by loop %s", field_text(output, "loop"));
	remark_faults(&note, output);
	if (field_flag(output, "test"))
		text_add(remark(&note, CAUTION), "TEST");
	else if (field_flag(output, "faulted"))
		text_add(remark(&note, BAD), "at its fault level");
	add_note(table, &note);
}

static void add_cleaning(struct table *table, const json_t *status, const char *name,
                         const json_t *program)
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

static const struct panel {
	const char *key;
	const char *titles;
	void (*add)(struct table *table, const json_t *status, const char *name,
	            const json_t *entry);
} panels[] = {
	{ "channels", "CHANNEL||>READING||>WATER|STATUS", channel_row_add },
	{ "inputs", "INPUT|STATE||", add_input },
	{ "loops", "LOOP|CHANNEL|>SET POINT|>READING||>OUTPUT|MODE|", loop_row_add },
	{ "relays", "RELAY|STATE|RULE|", relay_row_add },
	{ "outputs", "OUTPUT|>SIGNAL||RANGE|CHANNEL|", add_output },
	{ "cleaning", "CLEANING|EVERY|", add_cleaning },
};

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
		panel->add(&table, status, name, entry);
	}
	fputc('\n', out);
	table_flush(&table, out);
}

/* Each notice is an alarm or becomes one, so these show only while no such alarm is active. */
static void print_notices(FILE *out, const json_t *status)
{
	const json_t *notices = json_object_get(status, "notices"), *alarm;
	size_t i;

	json_array_foreach(json_object_get(status, "alarms"), i, alarm)
		if (field_flag(alarm, "active") &&
		    !json_is_object(json_object_get(alarm, "reading")))
			return;
	for (i = 0; json_is_string(json_array_get(notices, i)); i++) {
		print_styled(out, BAD, "! ");
		print_wrapped(out, CAUTION, json_string_value(json_array_get(notices, i)), 2);
		fputc('\n', out);
	}
}

int status_rows(void)
{
	return terminal_size().rows - 2;
}

/* Trouble comes first, as the rest may not fit the terminal. */
void status_print(struct draft *screen, json_t *status)
{
	FILE *out = screen->out;

	headline_print(out, status);
	alarm_block_print(out, status, status_rows() - draft_rows(screen));
	print_notices(out, status);
	if (json_object_size(json_object_get(status, "channels")) == 0)
		fputs("\nNo channel is configured yet: see aquad.conf(5).\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(panels); i++)
		print_panel(out, status, &panels[i]);
}
