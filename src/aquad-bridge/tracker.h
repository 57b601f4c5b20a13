/*
 * What one target has been told of each alarm, and so what it must be told next. It compares states
 * and does not count events, so an alarm that came or went unseen is still told of. It has no
 * clock.
 */
#pragma once

#include "alarm.h"

/* An alarm that keeps coming back has ended only once it has stayed away for this long. */
#define STEADY_US (5 * US_PER_MIN)
#define RAISINGS_TOLD 3

struct policy {
	enum alarm_severity severity;
	int64_t after_us;
	int64_t repeat_us; /* 0: never */
	bool for_people;   /* fewer messages matter more than each detail */
};

struct moment {
	int64_t now_us;
	int64_t wall_s;
};

struct track;

/* Fill in the first three, and zero the rest. */
struct tracker {
	struct policy policy;
	void (*tell)(void *userdata, json_t *alarm, enum news news);
	void *userdata;

	bool changed; /* in what tracker_save() gives; for the owner to reset */
	struct track *tracks;
	int count;
};

/* One alarm's new state. `by_person`: someone has just acknowledged or shelved it. */
void tracker_take(struct tracker *tracker, json_t *alarm, bool by_person, struct moment at);

/* aquad's whole list: whatever it lacks has ended. */
void tracker_take_list(struct tracker *tracker, const json_t *alarms, struct moment at);

/* Ends the one with the key of `alarm`, if there is one, and gives it that text. */
void tracker_end_own(struct tracker *tracker, const json_t *alarm, struct moment at);

/* Ends each of the bridge's own alarms of this name whose subject is gone. */
void tracker_prune(struct tracker *tracker, const char *name,
                   bool (*exists)(const void *userdata, const char *subject), const void *userdata,
                   struct moment at);

/* Tells what has come due, and returns when it must run next. Call it after each of the above. */
int64_t tracker_step(struct tracker *tracker, int64_t now_us);

/* A message was lost: by then, remind of all that still needs a person. */
void tracker_remind_by(struct tracker *tracker, int64_t at_us);

json_t *tracker_save(const struct tracker *tracker, int64_t now_us);

/* Into an empty tracker. `away_us` has passed since the save. */
void tracker_load(struct tracker *tracker, const json_t *saved, int64_t away_us, int64_t now_us);

void tracker_clear(struct tracker *tracker);
