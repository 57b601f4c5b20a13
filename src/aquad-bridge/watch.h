/* Follows aquad on its monitor socket, and notices when it is silent or keeps crashing. */
#pragma once

#include "host.h"

struct watch;

/* Each is given the host. What they are handed is borrowed. */
struct watch_listener {
	void (*status)(struct host *host, json_t *status);
	void (*event)(struct host *host, json_t *event);
	void (*answered)(struct host *host); /* after each reply, of which one comes every second */
};

struct watch *watch_new(struct host *host, const struct watch_listener *listener);

/* There is one every 10 s anyway. */
void watch_want_status(struct watch *watch);

bool watch_is_silent(const struct watch *watch);

/* Neither silent nor crashing. */
bool watch_is_well(const struct watch *watch);

/* A sentence on how aquad is, for the service's status. */
void watch_describe(const struct watch *watch, struct text *line);

void watch_free(struct watch *watch);
