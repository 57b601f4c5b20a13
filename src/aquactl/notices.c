#include "notices.h"

#include <string.h>

#include "aquad/base/text.h"
#include "result.h"
#include "terminal.h"

/* Notices whose alarm has other words. One that is not known here is printed, and so never lost. */
static const struct {
	const char *kind;
	const char *before_subject; /* NULL if the notice does not name it */
	const char *words;
} rewordings[] = {
	{ "config", NULL, "Running on the last good config" },
	{ "config", NULL, " was refused at the last reload" },
	{ "hold", NULL, "The calibration hold of " },
	{ "hold", NULL, " has been held for over an hour" },
	{ "storage", "release ", "\"." }, /* the command that it advises */
	{ "override", "Relay ", " is " },
	{ "fault", "Bus ", ": " },
};

static bool is_reworded_by(const char *notice, const json_t *alarm)
{
	for (size_t i = 0; i < ARRAY_SIZE(rewordings); i++) {
		const char *before = rewordings[i].before_subject;
		char words[SENTENCE_SIZE];

		if (!field_is(alarm, "kind", rewordings[i].kind))
			continue;
		print_text(words, sizeof(words), "%s%s%s", before ? before : "",
		           before ? field_text(alarm, "subject") : "", rewordings[i].words);
		if (strstr(notice, words))
			return true;
	}
	return false;
}

/* An alarm's text has no full stop. */
static bool is_quoted_by(const char *notice, const json_t *alarm)
{
	const char *text = field_text(alarm, "text");
	size_t length = strlen(notice);

	return length > 0 &&
	       memmem(text, strlen(text), notice, length - (notice[length - 1] == '.'));
}

static bool has_alarm(const json_t *status, const char *notice)
{
	const json_t *alarm;
	size_t i;

	json_array_foreach(json_object_get(status, "alarms"), i, alarm)
		if (field_flag(alarm, "active") &&
		    (is_quoted_by(notice, alarm) || is_reworded_by(notice, alarm)))
			return true;
	return false;
}

void notices_print(FILE *out, const json_t *status)
{
	const json_t *notices = json_object_get(status, "notices");

	for (size_t i = 0; json_is_string(json_array_get(notices, i)); i++) {
		const char *notice = json_string_value(json_array_get(notices, i));

		if (has_alarm(status, notice))
			continue;
		print_styled(out, BAD, "! ");
		print_wrapped(out, CAUTION, notice, 2);
		fputc('\n', out);
	}
}
