/* What befalls the plant, all from one seed. */
#pragma once

#include "world.h"

/* The first hour is calm, as at a commissioning. */
void troubles_init(struct world *world);

/* Lets what is due happen, aquad's starts among it. Returns when the next thing will. */
int64_t troubles_strike(struct world *world);
