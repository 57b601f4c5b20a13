/* Work that a bus fits in between its polls, for someone who waits for the outcome. */
#pragma once

#include "aquad/sensors/sensors.h"
#include "device.h"

struct bus_job {
	struct bus_job *next;
	struct request request;
	int64_t ready_us;

	/* False once it is over; else `request` and `ready_us` are the next. */
	bool (*advance)(struct bus_job *job, const struct reply *reply, int64_t now_us);

	/* Calls back, and frees the job. `failure` is NULL if it ran to its end. */
	void (*finish)(struct bus_job *job, const char *failure);
};

/* Each returns NULL if it has called back already. */

struct bus_job *zero_new(const struct device *device, const struct channel_binding *binding,
                         zero_done_fn *done, void *token);
struct bus_job *scan_new(const struct catalog *catalog, int address, int baud, scan_done_fn *done,
                         void *token);

/* The result for an address that is being read already; false unless its readings are good. */
bool scan_known(const struct device *device, struct scan_result *result);
