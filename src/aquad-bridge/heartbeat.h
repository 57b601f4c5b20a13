/* Pings a URL while aquad answers. Only the lack of it can tell of a power cut. */
#pragma once

#include "host.h"

struct heartbeat;

struct heartbeat *heartbeat_new(struct host *host);

/* aquad has just answered. It pings if one is due. */
void heartbeat_beat(struct heartbeat *heartbeat);

const struct failures *heartbeat_failures(const struct heartbeat *heartbeat);

void heartbeat_free(struct heartbeat *heartbeat);

/* One ping, which blocks. */
bool heartbeat_ping(const struct bridge_heartbeat *conf, const atomic_bool *cancelled,
                    struct refusal *why);
