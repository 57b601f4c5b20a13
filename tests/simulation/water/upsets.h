/* What befalls a site with loops, besides its troubles: mostly what people set, and set back. */
#pragma once

#include "world.h"

void upsets_init(struct world *world);

/* Lets what is due begin or end. Returns when the next thing will. */
int64_t upsets_strike(struct world *world);
