#include "commands.h"

#include <math.h>

#include "table.h"

/* The longest average, and then the save. */
#define STEP_TIMEOUT_S 360

static void cancel(struct session *session)
{
	json_t *request = request_new("calibrate");
	struct refusal why;
	json_t *result;

	request_add_arg(request, line_arg(&session->line, 0));
	request_add_arg(request, "cancel");
	result = session_peek(session, request, &why);
	progress_clear();
	if (!result)
		fprintf(stderr, "aquactl: The step could not be cancelled: %s\n", why.text);
	json_decref(result);
	session->waiting = NULL;
}

static void show_progress(const struct session *session)
{
	json_t *status = session_peek(session, request_new("status"), NULL);
	const json_t *channel =
		json_object_get(json_object_get(status, "channels"), line_arg(&session->line, 0));
	double progress = field_number(json_object_get(channel, "calibration"), "progress");
	const char *unit = field_text(channel, "unit");
	struct words live = reading_words(status, field_number(channel, "live"), unit,
	                                  field_number(channel, "decimals"));

	if (!isnan(progress))
		progress_show(progress, "now %s %s; Ctrl-C cancels",
		              field_is(channel, "status", "ok") ? live.text : NO_NUMBER,
		              shown_unit(status, unit));
	json_decref(status);
}

/* The step's own reply tells how it ended, even after a cancel: it may just have been stored. */
static void while_averaging(struct session *session)
{
	if (interrupted())
		cancel(session);
	else if (progress_is_shown())
		show_progress(session);
}

static void add_change(struct table *table, const json_t *entry, const char *key)
{
	double before = field_number(json_object_get(entry, "before"), key);
	double after = field_number(json_object_get(entry, "after"), key);

	if (before == after)
		table_add(table, DIM, "%.4g", after);
	else
		table_add(table, PLAIN, "%.4g -> %.4g", before, after);
}

static void show_history(const struct session *session, json_t *result)
{
	json_t *entries = json_object_get(result, "history");
	struct table table = { 0 };
	json_t *entry;
	size_t i;

	if (json_array_size(entries) == 0) {
		puts("This sensor has never been calibrated here.");
		return;
	}
	table_head(&table, "DATE|PROCEDURE|>VALUE|OFFSET|GAIN");
	json_array_foreach(entries, i, entry) {
		double value = field_number(entry, "value");

		table_add_text(&table, PLAIN,
		               date_words(field_number(entry, "time"), "%F %R").text);
		table_add_text(&table, PLAIN, field_text(entry, "procedure"));
		table_add(&table, PLAIN, isnan(value) ? "" : "%.6g", value);
		add_change(&table, entry, "offset");
		add_change(&table, entry, "gain");
	}
	table_flush(&table, stdout);
}

static void show_outcome(const struct session *session, json_t *result)
{
	(json_object_get(result, "history") ? show_history : show_message)(session, result);
}

void run_calibrate(struct session *session)
{
	session->timeout_s = STEP_TIMEOUT_S;
	session->waiting = while_averaging;
	interrupt_catch();
	session_run(session, session_request(session), show_outcome);
}
