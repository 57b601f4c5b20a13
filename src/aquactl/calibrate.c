#include "commands.h"

#include <math.h>
#include <unistd.h>

#include "table.h"

/* The longest average, and then the save. */
#define STEP_TIMEOUT_S 360

/* For the same channel. */
static json_t *follow_up(const struct session *session, const char *word)
{
	json_t *request = request_new("calibrate");

	request_add_arg(request, line_arg(&session->line, 0));
	request_add_arg(request, word);
	return request;
}

static void cancel(struct session *session)
{
	struct refusal why;
	json_t *result = session_peek(session, follow_up(session, "cancel"), &why);

	progress_clear();
	if (!result)
		fprintf(stderr, "aquactl: The step could not be cancelled: %s\n", why.text);
	json_decref(result);
	session->waiting = NULL;
}

static const json_t *channel_in(const struct session *session, const json_t *status)
{
	return json_object_get(json_object_get(status, "channels"), line_arg(&session->line, 0));
}

static void show_progress(const struct session *session)
{
	json_t *status = session_peek(session, request_new("status"), NULL);
	const json_t *channel = channel_in(session, status);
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
		if (isnan(value))
			table_add_text(&table, PLAIN, "");
		else
			table_add(&table, PLAIN, "%.6g", value);
		add_change(&table, entry, "offset");
		add_change(&table, entry, "gain");
	}
	table_flush(&table, stdout);
}

static void show_outcome(const struct session *session, json_t *result)
{
	(json_object_get(result, "history") ? show_history : show_message)(session, result);
}

static bool agrees(const struct session *session, const json_t *proposal)
{
	json_t *status = session_peek(session, request_new("status"), NULL);
	const json_t *warnings = json_object_get(proposal, "warnings");
	const char *unit = field_text(proposal, "unit");
	double decimals = field_number(channel_in(session, status), "decimals");
	char question[SENTENCE_SIZE], answer[NAME_SIZE];

	print_text(question, sizeof(question),
	           "This moves the reading from %s to %s %s. Store it? [y/N] ",
	           reading_words(status, field_number(proposal, "from"), unit, decimals).text,
	           reading_words(status, field_number(proposal, "to"), unit, decimals).text,
	           shown_unit(status, unit));
	json_decref(status);
	for (size_t i = 0; json_is_string(json_array_get(warnings, i)); i++) {
		print_wrapped(stdout, CAUTION, json_string_value(json_array_get(warnings, i)), 0);
		putchar('\n');
	}
	return terminal_ask(question, false, answer, sizeof(answer)) &&
	       word_find((const char *const[]){ "y", "yes", NULL }, answer) != NONE;
}

static void settle(struct session *session, const json_t *proposal)
{
	session->waiting = NULL;
	if (agrees(session, proposal)) {
		session_run(session, follow_up(session, "confirm"), show_message);
		return;
	}
	cancel(session);
	session_fail(
		session, interrupted() ? EXIT_INTERRUPTED : EXIT_REFUSED, "Nothing was stored.%s",
		field_flag(proposal, "held") ? " The channel is held until you release it." : "");
}

static bool can_ask_first(const struct session *session)
{
	return terminal_can_ask() && isatty(STDOUT_FILENO) && !session->json &&
	       !line_option(&session->line, "yes");
}

void run_calibrate(struct session *session)
{
	json_t *request = session_request(session);
	json_t *result;

	session->timeout_s = STEP_TIMEOUT_S;
	session->waiting = while_averaging;
	interrupt_catch();
	if (!can_ask_first(session)) {
		session_run(session, request, show_outcome);
		return;
	}
	request_set_option(request, "ask", "");
	result = session_ask(session, request);
	if (field_flag(result, "confirm"))
		settle(session, result);
	else if (result)
		show_outcome(session, result);
	json_decref(result);
	json_decref(request);
}
