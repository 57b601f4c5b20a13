/*
 * config/ reads, checks and describes the settings.
 * From the bytes that an editor saved to UTF-8 with Unix line ends.
 */
#pragma once

#include "aquad/config/report.h"

/* Returns a malloc'd string that ends in a newline; or NULL, with the cause reported. */
char *encoding_decode(const char *name, const char *data, size_t size, struct report *report);

/* The start of what someone typed, fit to be quoted in a message: `excerpt(typed).text`. */
struct excerpt {
	char text[64];
};

/* Takes any bytes, of any length. */
struct excerpt excerpt(const char *typed);
