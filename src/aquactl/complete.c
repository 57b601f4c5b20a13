/* Answers the shell's completion from the table of commands and the daemon's names. */
#include "commands.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/core/calibration.h"

static void offer(const char *typed, const char *prefix, const char *word)
{
	char whole[SENTENCE_SIZE];

	snprintf(whole, sizeof(whole), "%s%s", prefix, word);
	if (strncmp(whole, typed, strlen(typed)) == 0)
		puts(whole);
}

static const char *command_that_lists(const char *kind)
{
	if (strcmp(kind, "settings") == 0)
		return "get";
	return strcmp(kind, "buses") == 0 ? "modbus" : "status";
}

static void offer_names(const struct session *session, const char *typed, const char *kind)
{
	json_t *result = session_peek(session, request_new(command_that_lists(kind)), NULL);
	const char *name;
	json_t *entry;

	json_object_foreach(json_object_get(result, kind), name, entry)
		offer(typed, "", name);
	json_decref(result);
}

static void offer_argument(const struct session *session, const char *typed, const char *choices)
{
	char *copy = allocated(strdup(choices));
	char *rest = copy;

	while (rest) {
		const char *choice = strsep(&rest, " ");

		if (strcmp(choice, "@procedures") == 0)
			for (int i = 0; i < PROCEDURE_COUNT; i++)
				offer(typed, "", procedure_names[i]);
		else if (*choice == '@')
			offer_names(session, typed, choice + 1);
		else
			offer(typed, "", choice);
	}
	free(copy);
}

static void offer_next(const struct session *session, const char *typed)
{
	const char *name = session->line.command;
	const struct command *command = name ? command_find(name) : NULL;
	size_t at = json_array_size(session->line.args);

	if (*typed == '-') {
		for (const struct option_info *option = option_infos; option->name; option++)
			if (list_has(COMMON_OPTIONS, option->name) ||
			    (command && list_has(command->options, option->name)))
				offer(typed, "--", option->name);
	} else if (!name) {
		for (command = commands; command->name; command++)
			offer(typed, "", command->name);
	} else if (command && at < ARRAY_SIZE(command->completions) && command->completions[at]) {
		offer_argument(session, typed, command->completions[at]);
	}
}

void complete(int count, char **words)
{
	struct session session = { 0 };
	struct refusal why;

	if (line_parse(&session.line, count - 1, words, &why)) {
		session_start(&session);
		offer_next(&session, words[count - 1]);
	}
	line_clear(&session.line);
}
