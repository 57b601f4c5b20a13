/* Whose turn it is on a bus. No I/O and no clock. */
#pragma once

#include "device.h"

struct rota {
	int count;
	struct device *devices[MAX_ENTRIES];
	int64_t timed_out_us; /* when the bus last wasted a timeout */
};

/* A claim on the bus. A risky one is likely to cost a timeout. */
struct claim {
	int64_t ready_us;
	int64_t due_us;
	bool risky;
};

/*
 * The index of the device to ask now, `count` for the errand, or NONE until `*wake_us`.
 * The longest overdue goes first, but between two timeouts every sound device that is due has its
 * turn: so a round holds one dead sensor at most.
 */
int rota_next(const struct rota *rota, struct claim errand, int64_t now_us, int64_t *wake_us);

/* NULL where there is none. */
struct device *rota_find(const struct rota *rota, int address);
