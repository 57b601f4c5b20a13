/* The tuning test's part in a round of control. */
#pragma once

#include "plant.h"

/* loop_step(), for a loop that may be under test. Returns when it must run again. */
int64_t tuning_step_loop(struct analyzer *analyzer, int index, struct loop_input input,
                         int64_t now_us);

/* After a new config: forgets the test of a loop that has gone. */
void tuning_follow_plant(struct analyzer *analyzer);
