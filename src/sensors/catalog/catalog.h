#pragma once

#include "../probe.h"
#include "aquad/sensors/sensors.h"

#define MAX_PROBES 128

struct catalog {
	char own_folder[PATH_SIZE]; /* `probes` beside the config file */
	size_t count;
	const struct probe *probes[MAX_PROBES]; /* by name */
};

/* Ignores case. NULL where there is none. */
const struct probe *catalog_find(const struct catalog *catalog, const char *name);
