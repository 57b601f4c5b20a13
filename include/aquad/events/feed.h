/*
 * events/ carries what happened to whatever records it.
 * Copies of events, kept until each reader has taken them. With no reader it keeps nothing.
 */
#pragma once

#include "aquad/events/events.h"

/* Room for every alarm to be raised and acknowledged at once. */
#define MAX_FEED_BACKLOG (2 * MAX_ALARMS)

struct feed_item {
	uint64_t sequence; /* from 1, at the start of aquad */
	int64_t wall_us;
	enum event_kind kind;
	const char *subject;
	const char *text;          /* with the door */
	const struct alarm *alarm; /* or NULL */
	enum alarm_change change;

	/* Private. */
	int readers;
	struct feed_item *next;
};

struct feed_reader {
	/* There is an item, or a loss. It may run inside a step, so it must only arrange to read.
	 */
	void (*wake)(void *userdata);
	void *userdata;

	struct feed_item *item; /* the oldest that it has not passed; or NULL */
	int backlog;
	bool lost; /* it fell too far behind, or memory ran out; nothing more comes */

	struct feed_reader *next; /* private */
};

/* Start it zeroed. */
struct feed {
	uint64_t sequence;
	struct feed_item *last;
	struct feed_reader *readers;
};

/* A subscriber's `notify`, for a struct feed. It only copies, so that no reader delays a relay. */
void feed_notify(void *userdata, const struct event *event);

/* The reader gets every later event. It is borrowed until it leaves. */
void feed_join(struct feed *feed, struct feed_reader *reader);

/* Moves the reader past its item. */
void feed_advance(struct feed *feed, struct feed_reader *reader);

void feed_leave(struct feed *feed, struct feed_reader *reader);
