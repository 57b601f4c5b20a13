/* The notices on the run screen. */
#pragma once

#include <jansson.h>
#include <stdio.h>

/* Leaves out each one that an alarm already tells. */
void notices_print(FILE *out, const json_t *status);
