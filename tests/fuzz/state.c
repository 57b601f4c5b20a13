/* State files and backups. The trailer is added here, so that the checksum stops nothing. */
#include <stdlib.h>
#include <string.h>

#include "../../src/store/trailer.h"
#include "aquad/store/state.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What was accepted must be written in a form that is accepted, and means the same. */
static void check_round_trip(const struct state *state, unsigned part)
{
	struct text first = { 0 }, second = { 0 };
	struct state again = { 0 };
	struct refusal why;

	state_format(state, part, &first);
	if (state_parse(&again, part, first.data, first.length, &why) < 0)
		abort();
	state_format(&again, part, &second);
	if (strcmp(first.data, second.data) != 0)
		abort();
	state_clear(&again);
	text_clear(&first);
	text_clear(&second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct state state = { 0 };
	struct text text = { 0 };
	struct refusal why;

	state_parse(&state, STATE_CALIBRATION, (const char *)data, size, &why);
	text_add(&text, "%.*s\n", (int)size, (const char *)data);
	trailer_add(&text);
	for (unsigned part = STATE_CALIBRATION; part <= STATE_RETAINED; part <<= 1)
		if (state_parse(&state, part, text.data, text.length, &why) == 0)
			check_round_trip(&state, part);
	state_clear(&state);
	text_clear(&text);
	return 0;
}
