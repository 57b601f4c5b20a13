/* Wires the parts together on one loop. */
#pragma once

#include <stdbool.h>

/* Runs until SIGTERM or SIGINT. Returns the exit status. */
int daemon_run(const char *conf_path, bool fallback);
