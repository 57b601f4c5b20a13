/* One connection to the daemon's control socket. It connects when it first sends. */
#pragma once

#include <jansson.h>

#include "aquad/base/text.h"

struct link {
	const char *path;
	int fd; /* -1 while closed */
	struct text received;
};

enum link_outcome { LINK_REPLIED, LINK_WAITING, LINK_BROKEN };

bool link_send(struct link *link, const json_t *request, struct refusal *why);

/* Waits for the reply at most `timeout_ms`, and less if Ctrl-C comes. */
enum link_outcome link_receive(struct link *link, int timeout_ms, json_t **reply,
                               struct refusal *why);

void link_close(struct link *link);
