/* As src/change/retention.c does it. */
#include "memory.h"

#include <stdlib.h>

#include "aquad/store/state.h"

struct memory {
	const struct board *board;
	struct retained stored, draft;
};

const struct memory_habits memory_habits = {
	.new_keys = true,
	.start_wait_us = 15 * US_PER_S,
	.retry_us = 5 * US_PER_S,
};

struct memory *memory_new(const struct board *board)
{
	struct memory *memory = calloc(1, sizeof(*memory));

	if (memory)
		memory->board = board;
	return memory;
}

void memory_free(struct memory *memory)
{
	retained_clear(&memory->stored);
	retained_clear(&memory->draft);
	free(memory);
}

/* By way of the file's real text, so that nothing comes back that the format would lose. */
void memory_before_config(struct memory *memory, struct analyzer *analyzer)
{
	struct state written = { .retained = memory->stored }, read = { 0 };
	struct text file = { 0 };
	struct refusal why;

	state_format(&written, STATE_RETAINED, &file);
	if (state_parse(&read, STATE_RETAINED, file.data, file.length, &why) < 0 ||
	    analyzer_recall(analyzer, &read.retained, board_monotonic_us(memory->board),
	                    board_wall_us(memory->board) / US_PER_S) < 0)
		abort();
	state_clear(&read);
	text_clear(&file);
}

void memory_after_config(struct memory *memory, struct analyzer *analyzer)
{
}

void memory_start_unwritten(struct analyzer *analyzer)
{
	analyzer_latch_unknown_counts(analyzer, false);
}

bool memory_is_unsaved(const struct memory *memory, const struct analyzer *analyzer)
{
	return analyzer_has_unsaved(analyzer);
}

void memory_draft(struct memory *memory, struct analyzer *analyzer, bool stopped)
{
	retained_clear(&memory->draft);
	if (analyzer_retain(analyzer, &memory->draft, stopped ? RETAIN_STOPPED : RETAIN_RUNNING,
	                    board_monotonic_us(memory->board),
	                    board_wall_us(memory->board) / US_PER_S) < 0)
		abort();
}

void memory_land(struct memory *memory)
{
	retained_clear(&memory->stored);
	memory->stored = memory->draft;
	memory->draft = (struct retained){ 0 };
}

void memory_release_relay(struct analyzer *analyzer, int relay)
{
	analyzer_release_relay(analyzer, relay);
}
