/* A last line that shows a text to be whole. libconfig alone would take a file cut short. */
#pragma once

#include "aquad/base/text.h"

#define STATE_DATE_FORMAT "%Y-%m-%dT%H:%M:%SZ"

void trailer_add(struct text *text);
bool trailer_is_intact(const char *data, size_t size);
