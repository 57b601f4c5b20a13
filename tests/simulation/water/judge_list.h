/* The check `kept`, and what `alarm` asks of the horn and the alarm relay. */
#pragma once

#include "finding.h"

/* One alarm, by what the list has shown and what people have done. Times are of `run_us`. */
struct entry {
	const char *kind; /* NULL until it is first listed */
	bool active;
	bool owed;        /* it has been raised, and nobody has acknowledged it since */
	bool owed_stored; /* and the disk must know */
	int64_t owed_us;  /* the true time */
	int64_t repeats_us;
	int64_t shelved_until_us;
	int64_t unshelved_us; /* the true time; 0 unless the disk may not know of it */
};

struct list_judge {
	struct entry entries[ALARM_IDS];
	int ids[ALARM_IDS], count; /* of those that were ever listed */
	int64_t run_us;            /* time that aquad cannot be unaware of */

	int64_t troubled_us; /* when aquad was last down, or its disk unfit */
	int64_t marked_us;   /* since when the disk must show that this run is under way; or 0 */
	bool was_running, outage_owed;
};

/* Follows each step. Returns the check that has just failed, or NONE. */
int judge_list(struct list_judge *judge, struct finding findings[CHECKS], struct world *world);

void judge_list_time(struct list_judge *judge, const struct world *world, int64_t dt_us);
