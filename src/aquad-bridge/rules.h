/* What the keys of bridge.conf must be to each other. */
#pragma once

#include "aquad/config/bridge.h"

/* Each has a thread, and a queue of its own. */
#define MAX_TARGETS 16

/* Reports what is wrong or doubtful, and fills in what follows from other keys. */
void rules_resolve(struct bridge_conf *conf, struct report *report);

/* Reads and resolves the file, and logs the report. NULL if it is not valid; else free it. */
struct bridge_conf *rules_read(const char *path);
