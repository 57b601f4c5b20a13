/* A channel on the run screen. */
#pragma once

#include <jansson.h>

#include "table.h"

/* The cells that follow its name. */
void channel_row_add(struct table *table, const json_t *status, const char *name,
                     const json_t *channel);

/* Whether it needs attention, apart from its alarms. */
bool channel_is_troubled(const json_t *channel);

/* False for a disabled one, and where the daemon is too old to tell. */
bool channel_lacks_limit(const json_t *channel);
