/* `--test`: tries each part once, and prints what happened. It touches no queue. */
#pragma once

#include "aquad/config/bridge.h"

/* Returns the exit status. */
int trial_run(const struct bridge_conf *conf);
