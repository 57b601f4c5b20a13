/* Whether the sources of a vote disagree so that nobody knows which is right. */
#pragma once

#include "ballot.h"

/* Sets `split` of the vote. Returns when it must run again. */
int64_t split_step(struct channel *channel, const struct ballot *ballot, const struct ranking *live,
                   int64_t now_us);

/* A split on a measure that is dosed for is a fault. */
bool split_is_fault(const struct channel *channel);
