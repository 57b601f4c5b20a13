/* As src/change/retention.c and outage.c do it. */
#include "memory.h"

#include <stdlib.h>

#include "aquad/store/state.h"

struct memory {
	const struct board *board;
	struct retained stored, draft;
	/* The empty file that stands from the start of a save until one succeeds. */
	int64_t marked_us, marked_wall_us;  /* NEVER without it */
	int64_t drafted_wall_us, landed_us; /* of the last save */

	int64_t running_since_us; /* when the heartbeat's file was made; NEVER without it */
	int64_t beat_wall_s, next_beat_us;
};

const struct memory_habits memory_habits = {
	.new_keys = true,
	.start_wait_us = 15 * US_PER_S,
	.retry_us = 5 * US_PER_S,
};

struct memory *memory_new(const struct board *board)
{
	struct memory *memory = malloc(sizeof(*memory));

	if (memory)
		*memory = (struct memory){ board, .marked_us = NEVER, .landed_us = NEVER,
			                   .running_since_us = NEVER };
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
	int64_t unsaved_us = board_wall_us(memory->board) - memory->marked_wall_us;

	if (memory->marked_us != NEVER && unsaved_us > 0)
		analyzer_count_unrecorded(analyzer, earliest(unsaved_us, US_PER_DAY));
}

void memory_start_unwritten(struct analyzer *analyzer)
{
	analyzer_latch_unknown_counts(analyzer, false);
}

void memory_end_start(struct memory *memory, struct analyzer *analyzer)
{
	int64_t wall_s = board_wall_us(memory->board) / US_PER_S;

	if (memory->running_since_us != NEVER)
		analyzer_note_outage(analyzer, wall_s - memory->beat_wall_s);
	memory->next_beat_us = 0;
}

static bool can_change_folder(const struct board *board)
{
	return board->now_us >= board->stalled_until_us &&
	       !(board_disk_is_full(board) && board->read_only);
}

void memory_beat(struct memory *memory)
{
	const struct board *board = memory->board;

	if (board->now_us < memory->next_beat_us)
		return;
	memory->next_beat_us = board->now_us + BEAT_US;
	if (!can_change_folder(board))
		return;
	memory->running_since_us = earliest(memory->running_since_us, board->now_us);
	memory->beat_wall_s = board_wall_us(board) / US_PER_S;
}

void memory_end_run(struct memory *memory)
{
	if (can_change_folder(memory->board))
		memory->running_since_us = NEVER;
}

bool memory_is_unsaved(const struct memory *memory, const struct analyzer *analyzer)
{
	return analyzer_has_unsaved(analyzer);
}

void memory_draft(struct memory *memory, struct analyzer *analyzer, bool stopped)
{
	const struct board *board = memory->board;

	if (memory->marked_us == NEVER && !(board_disk_is_full(board) && board->read_only)) {
		memory->marked_us = board->now_us;
		/* A save on the heels of another has all since that one's draft to make up for. */
		memory->marked_wall_us = board->now_us == memory->landed_us
		                                 ? memory->drafted_wall_us
		                                 : board_wall_us(board);
	}
	memory->drafted_wall_us = board_wall_us(board);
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
	memory->marked_us = NEVER;
	memory->landed_us = memory->board->now_us;
}

void memory_lose_power(struct memory *memory)
{
	const struct board *board = memory->board;

	if (board->now_us < board->stalled_until_us ||
	    memory->marked_us > board->now_us - WRITEBACK_US)
		memory->marked_us = NEVER;
	if (memory->running_since_us > board->now_us - WRITEBACK_US)
		memory->running_since_us = NEVER;
}

void memory_release_relay(struct analyzer *analyzer, int relay)
{
	analyzer_release_relay(analyzer, relay);
}
