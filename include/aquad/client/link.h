/*
 * client/ is how another program talks to aquad.
 * One connection to one of the daemon's sockets. It connects when it first sends.
 */
#pragma once

#include <jansson.h>

#include "aquad/base/text.h"

struct link {
	const char *path;
	int fd;           /* -1 while closed */
	bool never_waits; /* for an event loop: what cannot be sent at once is a failure */
	struct text received;
	size_t searched; /* no line ends before this */
};

enum link_outcome { LINK_REPLIED, LINK_WAITING, LINK_BROKEN };

/* 0; or a negative errno, with the link closed. */
int link_send(struct link *link, const json_t *request, struct refusal *why);

/*
 * Gives the next line: a reply, or an event that is followed. Waits for it at most `timeout_ms`,
 * and less if a signal comes.
 */
enum link_outcome link_receive(struct link *link, int timeout_ms, json_t **reply,
                               struct refusal *why);

void link_close(struct link *link);
