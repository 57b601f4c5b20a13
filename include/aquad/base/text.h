/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Numbers and durations as people write them, and a growing string.
 */
#pragma once

#include <stdarg.h>

#include "aquad/core/common.h"

#define DURATION_SIZE 32

/* A finite decimal number and nothing else. */
bool number_parse(const char *text, double *number);

/* Seconds, or a number with ms, s, min, h or d. Never negative. */
bool duration_parse(const char *text, int64_t *duration_us);

/* In the largest unit that is exact: "90s", "2h". Returns `text`. */
const char *duration_format(int64_t duration_us, char text[DURATION_SIZE]);

/* The index of `word` in a list ended by NULL, ignoring case; or NONE. */
int word_find(const char *const *words, const char *word);

/* The bytes in the character at `text`; 0 for a control character or anything but UTF-8. */
size_t printable_length(const char *text);

/* The bytes of `text` that fit in `most`, short of a UTF-8 character that would be cut. */
size_t whole_length(const char *text, size_t most);

/* Finds the candidate that a mistyped word most likely meant. */
struct suggestion {
	const char *typed;
	const char *best; /* NULL while none is near */
	size_t distance;
};

/* Keeps the pointer if the candidate is near, and nearer than any before it. */
void suggestion_consider(struct suggestion *suggestion, const char *candidate);

/* Start it zeroed. After a failed allocation `failed` is set, and additions do nothing. */
struct text {
	char *data;
	size_t length;
	size_t capacity;
	bool failed;
};

/* Appends. `data` may move. */
void text_add(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Never NULL. */
const char *text_string(const struct text *text);

/* Frees it, and leaves it empty and fit for use. */
void text_clear(struct text *text);
