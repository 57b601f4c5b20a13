/* From the bytes that an editor saved to UTF-8 with Unix line ends. */
#pragma once

#include "aquad/config/report.h"

/* Returns a malloc'd string that ends in a newline; or NULL, with the cause reported. */
char *encoding_decode(const char *name, const char *data, size_t size, struct report *report);

/* The bytes in the character at `text`; 0 for a control character or anything but UTF-8. */
size_t printable_length(const char *text);

/* The start of what someone typed, fit to be quoted in a message: `excerpt(typed).text`. */
struct excerpt {
	char text[64];
};

struct excerpt excerpt(const char *typed);
