/* What the probes answer, in sickness and in health. */
#pragma once

#include "world.h"

void probes_init(struct world *world);

/* Hands aquad the channel's answer to one poll, if there is one. */
void probes_poll(struct world *world, int channel);
