/* The first line of the run screen. */
#pragma once

#include <jansson.h>
#include <stdio.h>

void headline_print(FILE *out, json_t *status);
