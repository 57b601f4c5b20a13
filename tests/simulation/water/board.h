/* The computer that aquad runs on: its clocks and its disk. */
#pragma once

#include "aquad/core/common.h"
#include "dice.h"

#define LONGEST_WRITE_US (500 * US_PER_MS)

/* How long the kernel may keep what nobody has synced. */
#define WRITEBACK_US (30 * US_PER_S)

/* How often aquad notes the date, in a file that only a stop in good order removes. */
#define BEAT_US (30 * US_PER_S)

struct board {
	struct dice dice;
	int64_t now_us; /* the true time, which aquad never sees */
	int64_t booted_us;
	int64_t date_lag_us; /* without a battery, the date is behind after a power cut */
	int64_t date_set_us; /* until then */
	int64_t stalled_until_us;
	int64_t full_until_us;
	bool read_only; /* while it is full, it takes not even an empty file */
	/* The last time that it refused such a file, or lost its cache in a power cut. */
	int64_t traceless_us;
};

/* It starts afresh at each boot. */
static inline int64_t board_monotonic_us(const struct board *board)
{
	return board->now_us - board->booted_us + 5 * US_PER_S;
}

/* The true time at which the monotonic clock will show this. */
static inline int64_t board_true_us(const struct board *board, int64_t monotonic_us)
{
	return monotonic_us == NEVER ? NEVER
	                             : board->now_us + monotonic_us - board_monotonic_us(board);
}

static inline int64_t board_wall_us(const struct board *board)
{
	int64_t lag_us = board->now_us < board->date_set_us ? board->date_lag_us : 0;

	return 1800000000 * US_PER_S + board->now_us - lag_us;
}

static inline bool board_disk_is_full(const struct board *board)
{
	return board->now_us < board->full_until_us;
}

/* When a write that begins now will be over. */
static inline int64_t board_write_ends_us(struct board *board)
{
	return latest(board->now_us, board->stalled_until_us) +
	       dice_time(&board->dice, 0.005, (double)LONGEST_WRITE_US / US_PER_S);
}
