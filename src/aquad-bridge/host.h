/* What the bridge lends each of its parts. */
#pragma once

#include <jansson.h>
#include <stdatomic.h>

#include "aquad/base/worker.h"
#include "aquad/config/bridge.h"
#include "failures.h"

struct host {
	sd_event *event_loop;
	const struct bridge_conf *conf;
	struct worker *storage;
	char site[LABEL_SIZE];
	atomic_bool stopping;  /* nothing new is begun */
	atomic_bool cancelled; /* what has been begun is broken off */
	int jobs;              /* that the threads have yet to end */

	/* One of the bridge's own alarms begins; or with ALARM_NONE, ends. */
	void (*raise)(struct host *host, const char *name, const char *subject,
	              enum alarm_severity severity, const char *text);

	/* Asks aquad for its status, as soon as it can be asked. */
	void (*want_status)(struct host *host);
};

/* It is not yet armed. Without memory for it, the bridge exits. */
sd_event_source *host_timer(struct host *host, sd_event_time_handler_t handler, void *userdata);
