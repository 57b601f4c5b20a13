/*
 * The TCP clients of all ports. sd-event dispatches one source for each wait, so they share one
 * nested epoll, which is a single source and is drained in batches.
 */
#pragma once

#include "port.h"

/* Of each port, so that a crowd at one cannot push out the clients of another. */
#define MAX_TCP_CLIENTS 256

struct pool *pool_new(sd_event *event_loop);

/* Every port has dropped its clients before this. */
void pool_free(struct pool *pool);

/* Takes over `fd`. A full port drops its idlest client to make room. */
void pool_add(struct pool *pool, struct port *port, int fd, const struct sockaddr_storage *peer);

/* False if the port has no client. */
bool pool_drop_idlest(struct pool *pool, struct port *port);
void pool_drop_port(struct pool *pool, const struct port *port);

/* Drops the port's clients that its allow list no longer has. */
void pool_enforce_allow(struct pool *pool, const struct port *port);
