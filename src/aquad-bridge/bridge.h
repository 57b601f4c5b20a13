/* The running bridge: its parts, and what passes between them. */
#pragma once

#include "aquad/config/bridge.h"

/* Runs until a signal, and returns the exit status. On SIGHUP it runs `argv` in its own place. */
int bridge_run(const struct bridge_conf *conf, char **argv);
