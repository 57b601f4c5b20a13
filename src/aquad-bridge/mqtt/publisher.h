/* Decides what goes to the broker, and when. */
#pragma once

#include "../host.h"

struct publisher;

/* `own_alarms` is an object of the bridge's own that are active. It is borrowed, and may change. */
struct publisher *publisher_new(struct host *host, json_t *own_alarms);

/* Readings go out only from here, so they are never older than the status. */
void publisher_take_status(struct publisher *publisher, json_t *status);

/* Something has happened, which should not wait for the interval. */
void publisher_take_news(struct publisher *publisher, bool aquad_is_silent);

void publisher_add_trouble(const struct publisher *publisher, struct text *line);

/* As for a target. */
void publisher_stop(struct publisher *publisher);
void publisher_free(struct publisher *publisher);
