/*
 * config/ reads, checks and describes the settings.
 * Everything that is wrong with some files, gathered so that one run tells all. Start it zeroed.
 */
#pragma once

#include "aquad/base/text.h"

/* Past this many lines of a kind, the rest are only counted. */
#define MAX_REPORT_LINES 100

struct report {
	int error_count;
	int warning_count;
	struct text errors; /* a line each: "FILE:LINE: PATH: message" */
	struct text warnings;
};

/* Each part may be left out: NULL, 0, NULL. */
struct place {
	const char *file;
	int line;
	const char *path;
};

/* Each adds one line and counts it. An error refuses the file; a warning does not. */
void report_error(struct report *report, struct place place, const char *format, ...)
	PRINTF_LIKE(3, 4);
void report_warning(struct report *report, struct place place, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Logs each line, at the priority of its kind. */
void report_log(const struct report *report);

/* Frees the lines, and leaves the report empty. */
void report_clear(struct report *report);
