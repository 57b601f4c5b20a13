/* The command line. Options may stand anywhere, and "-2h" or "-0.5" is a value. */
#pragma once

#include <jansson.h>

#include "aquad/core/common.h"

struct option_info {
	const char *name;
	const char *value; /* what the help calls it; NULL for a flag */
	const char *help;
	const char *completions; /* of its value, as for a command's arguments */
};

/* Every option of every command, ended by a NULL name. */
extern const struct option_info option_infos[];

/* The options that all commands take, parted by spaces. */
#define COMMON_OPTIONS "json socket passcode help"

struct line {
	const char *command; /* NULL when there is none */
	json_t *args;
	json_t *options; /* a flag's value is "" */
};

/*
 * Takes in all that it can, and gives the first mistake. It blanks a passcode in `words`, so that
 * ps does not show it. Clear the line whatever the outcome.
 */
bool line_parse(struct line *line, int count, char **words, struct refusal *why);
void line_clear(struct line *line);

/* NULL when absent. */
const char *line_arg(const struct line *line, size_t index);
const char *line_option(const struct line *line, const char *name);

/* Whether a list parted by spaces has the word. A NULL list is empty. */
bool list_has(const char *list, const char *word);
