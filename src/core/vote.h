/* A channel that is made of other channels, and stands to its users as any other does. */
#pragma once

#include "plant.h"

/* After the channels that have a sensor. Returns when it must run again. */
int64_t votes_step(struct plant *plant, int64_t now_us);
