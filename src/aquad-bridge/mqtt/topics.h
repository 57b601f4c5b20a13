/* What is published under the unit's topic. `root` is that topic. */
#pragma once

#include <jansson.h>

#include "aquad/config/bridge.h"

struct topic {
	char text[2 * ADDRESS_SIZE];
};

/* "ROOT/SECTION/NAME"; or with no name, "ROOT/SECTION". A name stays one level, with no wildcard.
 */
struct topic topic_of(const char *root, const char *section, const char *name);

/* Each adds to a batch. */
void topics_add_online(json_t *batch, const char *root, bool online);
void topics_add_entries(json_t *batch, const char *root, json_t *status);

/* `own` is an object of the bridge's own alarms, which come first. */
void topics_add_alarms(json_t *batch, const char *root, json_t *own, json_t *alarms);

/* Takes over `value`. */
void topics_add_json(json_t *batch, const char *topic, json_t *value, bool retain);
