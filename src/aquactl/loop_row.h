/* A loop on the run screen. */
#pragma once

#include <jansson.h>

#include "table.h"

/* The cells that follow its name. */
void loop_row_add(struct table *table, const json_t *status, const char *name, const json_t *loop);

bool loop_is_in_manual(const json_t *loop);
bool loop_is_tested(const json_t *loop);

/* Whether it is in auto, and something keeps it from its work. */
bool loop_is_hindered(const json_t *loop);

/* Whether it gives all that it can. A loop that rests at its minimum does not. */
bool loop_is_saturated(const json_t *loop);
