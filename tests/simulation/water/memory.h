/*
 * What the daemon keeps on disk besides calibrations, and when. It differs between today's aquad
 * (memory.c) and the first release (memory_released.c).
 */
#pragma once

#include "aquad/core/analyzer.h"
#include "board.h"

struct memory_habits {
	bool new_keys;
	int64_t start_wait_us; /* how long a start waits for its first write; 0: it makes none */
	int64_t retry_us;      /* after a write that failed */
};

extern const struct memory_habits memory_habits;

struct memory;

struct memory *memory_new(const struct board *board);
void memory_free(struct memory *memory);

/* At a start, around the first analyzer_configure(). */
void memory_before_config(struct memory *memory, struct analyzer *analyzer);
void memory_after_config(struct memory *memory, struct analyzer *analyzer);
void memory_start_unwritten(struct analyzer *analyzer);

/* The file that tells a crash from a stop in good order. A beat does nothing until it is due. */
void memory_end_start(struct memory *memory, struct analyzer *analyzer);
void memory_beat(struct memory *memory);
void memory_end_run(struct memory *memory);

bool memory_is_unsaved(const struct memory *memory, const struct analyzer *analyzer);

/* A draft is what a write carries. It counts only once it has landed. */
void memory_draft(struct memory *memory, struct analyzer *analyzer, bool stopped);
void memory_land(struct memory *memory);

/* What has not been synced may be gone. */
void memory_lose_power(struct memory *memory);

/* "release RELAY" */
void memory_release_relay(struct analyzer *analyzer, int relay);
