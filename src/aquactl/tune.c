/* aquactl tune: the daemon runs the test, and here its record is made into gains. */
#include "commands.h"

#include "tune_report.h"
#include "tune_watch.h"

struct outcome {
	const json_t *test;
	struct tuning_point points[TUNING_POINTS];
	struct tuner_result fit;
	json_t *gains;       /* NULL if the fit is refused */
	struct text command; /* that applies them */
	json_t *change;      /* the daemon's result, once they are applied */
	enum exit_status failure;
	struct refusal why;
};

static void fit_test(struct outcome *outcome)
{
	const json_t *test = outcome->test, *record = json_object_get(test, "record");
	const json_t *outputs = json_object_get(record, "outputs");
	const json_t *values = json_object_get(record, "values");
	const struct tuner_record input = {
		.points = outcome->points,
		.count = TUNING_POINTS,
		.point_s = field_number(test, "duration_s") / TUNING_POINTS,
		.lower_share = tune_lower_share(test),
		.sample_s = field_number(record, "sample_s"),
		.action =
			(enum loop_action)word_find(loop_action_names, field_text(test, "action")),
	};

	for (size_t i = 0; i < TUNING_POINTS; i++)
		outcome->points[i] = (struct tuning_point){
			.output = (float)number_of(json_array_get(outputs, i)),
			.value = (float)number_of(json_array_get(values, i)),
		};
	if (tuner_tune(&input, &outcome->fit, &outcome->why))
		outcome->gains = tune_gains_json(test, &outcome->fit.gains);
	else
		outcome->failure = EXIT_REFUSED;
}

static void spell_command(const struct session *session, struct outcome *outcome)
{
	const char *socket = line_option(&session->line, "socket");
	json_t *request = tune_set_request(outcome->test, outcome->gains);
	const json_t *arg;
	size_t i;

	text_add(&outcome->command, "aquactl set");
	json_array_foreach(json_object_get(request, "args"), i, arg)
		text_add(&outcome->command, " %s", json_string_value(arg));
	if (socket)
		text_add(&outcome->command, " --socket '%s'", socket);
	json_decref(request);
}

/* It comes before any change is tried, so that the test is not lost if that fails. */
static void print_findings(const struct outcome *outcome, bool applying)
{
	putchar('\n');
	tune_print_chart(outcome->test, outcome->points, &outcome->fit);
	putchar('\n');
	if (outcome->fit.fitted)
		tune_print_model(outcome->test, &outcome->fit.model, outcome->gains != NULL);
	if (!outcome->gains)
		return;
	putchar('\n');
	tune_print_gains(outcome->test, outcome->gains);
	printf("\n%s\n  %s\n",
	       applying ? "Applying them, as this would:" : "Nothing was changed. To apply them:",
	       text_string(&outcome->command));
	fflush(stdout);
}

static void apply(struct session *session, struct outcome *outcome)
{
	struct refusal cause = { "Stopped by Ctrl-C." };

	if (interrupted()) {
		outcome->failure = EXIT_INTERRUPTED;
	} else {
		outcome->change = session_try(
			session, tune_set_request(outcome->test, outcome->gains), &cause);
		if (outcome->change)
			return;
		outcome->failure = session->link.fd < 0 ? EXIT_UNREACHABLE : EXIT_REFUSED;
	}
	refuse(&outcome->why, "%s The test need not be run again: use its aquactl set line.",
	       cause.text);
}

static void print_outcome_json(const struct outcome *outcome)
{
	const json_t *test = outcome->test;
	json_t *result = allocated(
		json_pack("{ss ss so? sO? sO? ss? sb}", "loop", field_text(test, "loop"), "unit",
	                  field_text(test, "unit"), "model",
	                  outcome->fit.fitted ? tune_model_json(&outcome->fit.model) : NULL,
	                  "gains", outcome->gains, "before", json_object_get(test, "gains"),
	                  "command", outcome->command.data, "applied", outcome->change != NULL));

	if (outcome->failure) {
		json_t *failure = failure_new(outcome->failure, outcome->why.text);

		json_object_update(result, failure);
		json_decref(failure);
	}
	print_json(result);
	json_decref(result);
}

static void conclude(struct session *session, const struct outcome *outcome)
{
	if (session->json)
		print_outcome_json(outcome);
	else if (outcome->change)
		show_message(session, outcome->change);

	/* The object above has told of a failure already. */
	session->json = false;
	if (outcome->failure)
		session_fail(session, outcome->failure, "%s%s", outcome->why.text,
		             outcome->gains ? "" : " Nothing was changed.");
}

void run_tune(struct session *session)
{
	bool applying = line_option(&session->line, "apply") != NULL;
	json_t *test = tune_watch(session);
	struct outcome outcome = { test };

	if (!test)
		return;
	fit_test(&outcome);
	if (outcome.gains)
		spell_command(session, &outcome);
	if (!session->json)
		print_findings(&outcome, applying);
	if (outcome.gains && applying)
		apply(session, &outcome);
	conclude(session, &outcome);
	text_clear(&outcome.command);
	json_decref(outcome.change);
	json_decref(outcome.gains);
	json_decref(test);
}
