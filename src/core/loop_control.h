/* A loop's step on a live reading. `rebased`: what that reading is made of has changed. */
#pragma once

#include "loop.h"

void loop_control(struct loop *loop, const struct loop_input *input, bool rebased);

/* The integral keeps up with the test's own, for a hold, a fault or a restart to resume from. */
void loop_follow_test(struct loop *loop, const struct loop_input *input, bool rebased);

/* What the PID asks for now, within `min` and `max`. */
double loop_wanted_output(const struct loop *loop);
