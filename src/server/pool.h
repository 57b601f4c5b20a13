/*
 * The TCP clients of all ports. sd-event dispatches one source for each wait, so they share one
 * nested epoll, which is a single source and is drained in batches.
 */
#pragma once

#include "port.h"

#define MAX_CLIENTS 256

struct pool *pool_new(sd_event *event);

/* Every port has dropped its clients before this. */
void pool_free(struct pool *pool);

/* Takes over `fd`. A full pool drops its idlest client to make room. */
void pool_add(struct pool *pool, struct port *port, int fd, const struct sockaddr_storage *peer);

/* False if there is no client. */
bool pool_drop_idlest(struct pool *pool);
void pool_drop_port(struct pool *pool, const struct port *port);

/* Drops the port's clients that its allow list no longer has. */
void pool_enforce_allow(struct pool *pool, const struct port *port);
