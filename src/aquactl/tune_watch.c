#include "tune_watch.h"

#include <math.h>

#include "tune_report.h"

#define POLL_MS 200
#define PLAIN_LINES 10

/* Standard output is the result's alone, if that is JSON. */
static void say(const struct session *session, const char *text)
{
	FILE *out = session->json ? stderr : stdout;

	progress_clear();
	print_wrapped(out, PLAIN, text, 0);
	fputc('\n', out);
	fflush(out);
}

static void announce(const struct session *session, const json_t *test)
{
	double set_point = field_number(test, "set_point"), band = field_number(test, "band");
	struct text text = { 0 };

	text_add(&text, "Tuning %s for %s. Its output, now %.0f %%, steps up and down by %g %%, ",
	         field_text(test, "loop"), span_words(field_number(test, "duration_s")).text,
	         field_number(test, "output"), field_number(test, "step"));
	text_add(&text,
	         "which moves %s. The test ends if that goes under %s or over %s, or on Ctrl-C.",
	         field_text(test, "channel"), tune_reading_words(test, set_point - band).text,
	         tune_reading_words(test, set_point + band).text);
	say(session, text_string(&text));
	text_clear(&text);
}

static double fraction_done(const json_t *test)
{
	return 1 - field_number(test, "left_s") / field_number(test, "duration_s");
}

static void show_progress(const struct session *session, const json_t *test, const json_t *last)
{
	double tenths = floor(fraction_done(test) * PLAIN_LINES);
	bool wants_lines = !session->json && !(progress_is_shown() && terminal_is_output());
	char state[SENTENCE_SIZE], line[SENTENCE_SIZE];

	print_text(state, sizeof(state), "%s left; %s, output %.0f %%",
	           span_words(ceil(field_number(test, "left_s"))).text,
	           tune_reading_words(test, field_number(test, "value")).text,
	           field_number(test, "output"));
	print_text(line, sizeof(line), "%3.0f %%  %s", 100 * tenths / PLAIN_LINES, state);
	if (field_number(test, "reloads") > field_number(last, "reloads"))
		say(session, "aquad has reloaded its config. The test goes on.");
	if (wants_lines && tenths < PLAIN_LINES &&
	    tenths > floor(fraction_done(last) * PLAIN_LINES))
		say(session, line);
	progress_show(fraction_done(test), "%s", state);
}

/* NULL, having told the user why. */
static json_t *next_progress(struct session *session)
{
	struct refusal why;

	if (!pause_ms(POLL_MS)) {
		link_close(&session->link);
		session_fail(session, EXIT_INTERRUPTED, "The test is ended. Nothing was changed.");
		return NULL;
	}

	json_t *test = session_try(session, request_new("tune-progress"), &why);
	if (!test && session->link.fd < 0)
		session_fail(
			session, EXIT_UNREACHABLE,
			"aquad stopped, restarted or hung, which ended the test. Run it again once "
			"the loop has settled. Nothing was changed.");
	else if (!test)
		session_fail(session, EXIT_REFUSED, "%s Nothing was changed.", why.text);
	return test;
}

json_t *tune_watch(struct session *session)
{
	json_t *request = session_request(session);

	request_set_option(request, "apply", NULL);
	interrupt_catch();

	json_t *test = session_ask(session, request);
	json_decref(request);
	if (test)
		announce(session, test);
	while (test && !json_is_object(json_object_get(test, "record"))) {
		json_t *last = test;

		test = next_progress(session);
		if (test)
			show_progress(session, test, last);
		json_decref(last);
	}
	progress_clear();
	return test;
}
