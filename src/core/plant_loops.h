/* Between loops and the relays and outputs that they drive. */
#pragma once

#include "plant.h"

/* Decides each loop, and what it asks of its relays. Returns when it must run again. */
int64_t plant_step_loops(struct analyzer *analyzer, int64_t now_us);

/* What the loop asks of one side, as it is now. */
struct loop_call plant_loop_call(const struct plant *plant, int loop, enum loop_action side,
                                 int64_t now_us);
