/* What a loop gives while its channel shows no live reading. */
#pragma once

#include "aquad/core/state.h"

struct loop_fallback {
	enum loop_cause cause; /* LOOP_CAUSE_MODE: the reading is live */
	double output;
};

/* Whether too much of this output does harm, or may for all that is known. */
bool loop_doses_at(const struct loop_state *loop, double output);

/* What an aerator runs at when nothing tells how much is needed. */
double loop_running_level(const struct loop_state *loop);

/* `last` is the output that there is to freeze or hold; NaN for none. */
struct loop_fallback loop_fallback(const struct loop_state *loop,
                                   const struct channel_state *channel, double last);
