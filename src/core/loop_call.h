/* What a loop asks of the relays and outputs on one of its sides. */
#pragma once

#include "aquad/core/state.h"

struct loop_call {
	const struct loop_state *loop; /* NULL for what follows none */
	double percent;
	bool opposed; /* a relay of the other side runs, or has only just stopped */
	bool reached; /* a live reading says that this side has done its work */
};
