/* Lead and lag: how many of a loop's stage relays run, and which. */
#pragma once

#include "relay.h"

/* Each of `count` stages is an equal share of the output. `wanted` is the last answer. */
int stages_wanted(int count, double percent, int wanted);

/* Sets each one's `called`. It reorders `stages`. */
void stages_call(struct relay **stages, int count, int wanted, int64_t now_us);
