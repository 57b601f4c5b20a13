/*
 * config/ reads, checks and describes the settings.
 * A list of strings that are kept as they were written, such as a command and its arguments.
 */
#pragma once

#include "aquad/core/common.h"

#define STRINGS_SIZE 4096
#define MAX_STRINGS 32

/* ASCII's unit separator, which nobody types. */
#define STRINGS_SEPARATOR "\x1f"

/* Cuts `list` up in place, and ends `items` with NULL. Returns their count. */
int strings_split(char *list, char *items[MAX_STRINGS + 1]);
