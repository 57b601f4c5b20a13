/* The web panel and /metrics. Without the web feature, it only warns if `web.listen` is set. */
#pragma once

#include "aquad/control/control.h"

struct web;

struct web *web_new(sd_event *event, struct control *control);

/* Every call has been answered before this. */
void web_free(struct web *web);

/*
 * Keeps no pointer to `conf`, and never comes from inside control_call(). An address that cannot
 * be bound is logged once, and retried.
 */
void web_configure(struct web *web, const struct conf *conf);
