/* A vote's NAMUR NE107 state, and what it has to say of its sources. */
#pragma once

#include "plant.h"

/* After the channels that have a sensor. `tested` has a bit for each channel under a test. */
void votes_assess(struct plant *plant, uint32_t tested);
