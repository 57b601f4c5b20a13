/* aquasim's commands, from its arguments or its standard input. */
#pragma once

#include <stdio.h>

#include "plant.h"

/* `words` is ended by NULL. What a command has to say is added to `result`. */
bool command_run(struct plant *plant, const char *const *words, struct text *result,
                 struct refusal *why);

/* Splits a line at blanks, in place, and runs it. */
bool command_run_line(struct plant *plant, char *line, struct text *result, struct refusal *why);

void commands_print(FILE *stream);
