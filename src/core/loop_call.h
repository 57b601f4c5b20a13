/* What a loop asks of the relays and outputs on one of its sides. */
#pragma once

#include "aquad/core/state.h"

struct loop_call {
	const struct loop_state *loop; /* NULL for what follows none */
	double percent;
	bool opposed; /* the other side runs, has only just stopped, or is to run for a test */
	bool reached; /* a live reading says that this side has done its work */
};
