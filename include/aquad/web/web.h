/*
 * web/ serves HTTP: the panel, its sessions and the metrics.
 * The web panel and /metrics. Without the web feature, it only warns if `web.listen` is set.
 */
#pragma once

#include "aquad/base/worker.h"
#include "aquad/command/dispatcher.h"

struct web;

/* The worker reads the panel's files. NULL only when out of memory. */
struct web *web_new(sd_event *event_loop, struct worker *worker, struct dispatcher *dispatcher);

/* Every call has been answered before this. The worker must still exist. Takes NULL. */
void web_free(struct web *web);

/*
 * Call it after every change. Keeps no pointer to `conf`, and never comes from inside
 * dispatcher_call(). An address that cannot be bound is logged once, and retried.
 */
void web_configure(struct web *web, const struct conf *conf);

/* Why the panel is not being served, for the run screen; NULL while all is well. */
const char *web_trouble(const struct web *web);
