/* The messages that wait for one target, oldest first. */
#pragma once

#include "alarm.h"

#define MAX_QUEUED 2048

struct queued;

/* Start it zeroed. */
struct queue {
	struct queued *items;
	int count;
	int passed;  /* the first so many wait, */
	int sending; /* and the next so many are on their way */
	int dropped; /* for lack of room, and not yet told of */
};

/*
 * Copies `message`. A reminder is left out while one of its alarm waits. In a full queue the oldest
 * of the least urgent gives way.
 */
void queue_add(struct queue *queue, const json_t *message);

/* For an outage: of an alarm that came and went, keeps the first time and the last. */
void queue_thin(struct queue *queue);

/* The first `most` messages, which are now on their way. The first of them has `dropped`. */
json_t *queue_begin(struct queue *queue, int most);

/*
 * For when the first keeps failing: as queue_begin(), of one raising or reminder behind it; or
 * NULL. They take turns, the newest first. Once it is done with, so are the older messages of its
 * alarm.
 */
json_t *queue_overtake(struct queue *queue);

/* They are `done` with, or else wait again. */
void queue_end(struct queue *queue, const json_t *messages, bool done);

bool queue_has_critical(const struct queue *queue);

/* Each message as a string, which takes a fraction of the memory of an object. */
json_t *queue_save(const struct queue *queue);
void queue_load(struct queue *queue, const json_t *saved);

void queue_clear(struct queue *queue);
