/* The one retained message that describes the unit to Home Assistant. */
#pragma once

#include "topics.h"

/* It follows from `root`, which no two units share; cloned cards do share a host name. */
struct topic discovery_topic(const char *root);

/*
 * The message for this status. `last` is the one before it, or NULL: a component of that which is
 * gone is kept with only its platform, which makes Home Assistant remove it.
 */
json_t *discovery_config(const char *root, int64_t interval_us, json_t *status, json_t *last);

/* Once that has arrived: takes those out. False if there were none. */
bool discovery_drop_removed(json_t *config);
