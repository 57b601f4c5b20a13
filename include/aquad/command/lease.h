/*
 * command/ has each command once, and the ways in by the socket and by Modbus.
 * A tuning test runs only while its client is there. The lease ties the two together.
 */
#pragma once

#include "aquad/command/dispatcher.h"
#include "aquad/core/tuning.h"

/* How long its client may be silent. */
#define LEASE_US (10 * US_PER_S)

/* One for each connection. Set the first two, and leave the rest zeroed. */
struct lease {
	struct dispatcher *dispatcher;
	sd_event *event_loop;

	sd_event_source *timer; /* NULL unless it is held */
	int64_t started_us;     /* knows the test again, wherever a reload has put its loop */
	unsigned reloads;       /* as the pipeline had counted at the start */
	bool expired;
};

/* For the test that is about to start at `started_us`. False when out of memory. */
bool lease_take(struct lease *lease, int64_t started_us);

bool lease_is_held(const struct lease *lease);

/* The index of the loop that has its test; NONE once the test is gone. */
int lease_loop(const struct lease *lease);

void lease_renew(struct lease *lease);

/* Ends the test if it still runs, and forgets it. Takes a lease that is not held. */
void lease_release(struct lease *lease);
