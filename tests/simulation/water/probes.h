/* What the probes answer, in sickness and in health. */
#pragma once

#include "world.h"

void probes_init(struct world *world);

/* Hands aquad the channel's answer to one poll, if there is one. */
void probes_poll(struct world *world, int channel);

/* What aquad should make of this value from the probe, and of what the probe senses now. */
double probes_calibrated(const struct world *world, int probe, double value);
double probes_reading(const struct world *world, int probe);

/* How far what the probe senses is above `value`, once calibrated, in standard deviations. */
double probes_noises_above(const struct world *world, int probe, double value);
