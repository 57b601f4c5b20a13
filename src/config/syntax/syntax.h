/* libconfig's grammar, walked before libconfig sees the text, so that each mistake has a name. */
#pragma once

#include "aquad/config/report.h"

/*
 * `text` ends in a newline. What libconfig's versions disagree on but people mean one way is mended
 * in place: leading zeros, a comma that ends a list, and 2 beside 2.5 in an array.
 */
bool syntax_check(char *text, const char *file, struct report *report);
