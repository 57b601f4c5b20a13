/* Reads what hw_record() wrote. */
#pragma once

#include "terminal.h"

/*
 * Returns how many terminals it filled in. A file that does not exist names none. What is damaged
 * is reported, and the rest is still read.
 */
int record_read(const char *path, struct terminal terminals[MAX_TERMINALS], struct report *report);
