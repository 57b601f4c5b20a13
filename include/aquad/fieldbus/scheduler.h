/* Whose turn it is on a bus. No I/O and no clock. */
#pragma once

#include "../../../src/sensors/device.h"

struct scheduler {
	int count;
	struct device *devices[MAX_ENTRIES];
	int64_t timed_out_us;  /* when the bus last wasted a timeout */
	int64_t wary_until_us; /* a sound device has just fallen silent, and more may have */
};

/* A claim on the bus. A risky one is likely to cost a timeout. */
struct claim {
	int64_t ready_us;
	int64_t due_us;
	bool risky;
};

/*
 * The index of the device to ask now, `count` for the job, or NONE until `*wake_us`.
 * The longest overdue goes first, but between two timeouts every sound device that is due has its
 * turn: so a round holds one dead sensor at most.
 */
int scheduler_next(const struct scheduler *scheduler, struct claim job, int64_t now_us,
                   int64_t *wake_us);

/* Call it before the device, which is NULL for a job, is told of the timeout. */
void scheduler_timed_out(struct scheduler *scheduler, const struct device *device, int64_t now_us);

/*
 * How long the device's request may take at most; mostly NEVER. A cut cable silences several
 * probes at once. So just after one has died, the others get little more time than they have ever
 * needed; one that misses this gets the whole timeout at its next poll.
 */
int64_t scheduler_patience_us(const struct scheduler *scheduler, const struct device *device,
                              int64_t now_us);

/* NULL where there is none. */
struct device *scheduler_find(const struct scheduler *scheduler, int address);
