#include "aquad/store/state.h"

void state_clear(struct state *state)
{
	calibration_book_clear(&state->book);
	overrides_clear(&state->overrides);
	retained_clear(&state->retained);
}

void state_swap(struct state *a, struct state *b, unsigned parts)
{
	struct state was_a = *a;

	if (parts & STATE_CALIBRATION) {
		a->book = b->book;
		b->book = was_a.book;
	}
	if (parts & STATE_SETTINGS) {
		a->overrides = b->overrides;
		b->overrides = was_a.overrides;
	}
	if (parts & STATE_RETAINED) {
		a->retained = b->retained;
		b->retained = was_a.retained;
	}
}
