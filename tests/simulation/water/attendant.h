/* Whoever minds the list of alarms: they acknowledge late or not at all, shelve and unshelve. */
#pragma once

#include "world.h"

void attendant_act(struct world *world);

/* Takes note of the list. Returns when they will next look at it. */
int64_t attendant_watch(struct world *world);
