/* Text from outside, made fit for a line, a header or JSON. */
#pragma once

#include <jansson.h>

#include "aquad/core/common.h"

struct plain {
	char text[2 * SENTENCE_SIZE];
};

/* One line of UTF-8: a control character becomes a space, and any other bad byte a '?'. */
struct plain plain(const char *text);

/* On one line, with 2.13 as 2.13. Free it. */
char *json_line(const json_t *value);
