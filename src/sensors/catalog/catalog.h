#pragma once

#include "../probe.h"
#include "aquad/sensors/sensors.h"

#define MAX_PROBES 128 /* for a bus */
#define PROBES_WITHOUT_BUS 4

struct catalog {
	char own_folder[PATH_SIZE]; /* `probes` beside the config file */
	size_t count;
	const struct probe *probes[MAX_PROBES + PROBES_WITHOUT_BUS]; /* by name */
};

/* Ignores case. NULL where there is none. */
const struct probe *catalog_find(const struct catalog *catalog, const char *name);
