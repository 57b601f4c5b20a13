/* Reads what hw_record() wrote. */
#pragma once

#include "output.h"

/*
 * Returns how many outputs it filled in. A file that does not exist names none. What is damaged
 * is reported, and the rest is still read.
 */
int record_read(const char *path, struct hw_output outputs[MAX_HW_OUTPUTS], struct report *report);
