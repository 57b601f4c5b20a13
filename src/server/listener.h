/* The listening socket of a TCP port. It hands the clients that are allowed to the pool. */
#pragma once

#include "port.h"

/* The source owns the socket. */
sd_event_source *listener_open(struct port *port, struct refusal *why);
