/* A last line that shows a text to be whole. libconfig alone would take a file cut short. */
#pragma once

#include "aquad/base/text.h"

/* Ten years. A date that is set for the first time can make an age longer than any that is true. */
#define LONGEST_STORED_US (3650 * US_PER_DAY)

#define STATE_DATE_FORMAT "%Y-%m-%dT%H:%M:%SZ"

void trailer_add(struct text *text);
bool trailer_is_intact(const char *data, size_t size);
