/* One request on its way to a reply. A write waits here until its orders have been carried out. */
#pragma once

#include "port.h"
#include "request.h"

struct exchange {
	struct port *port;
	const char *peer; /* for the log */
	/* The answer to a write is ready. It must only arrange for its owner to be run. */
	void (*wake)(void *owner);
	void *owner;

	struct frame request;
	struct answer answer;
	struct ticket *ticket; /* while a write waits */
};

/* Works out the answer to `request`. Unless exchange_waits(), it is ready on return. */
void exchange_begin(struct exchange *exchange);

/* Applies `request` to every unit of the port, if it is a write. There is no answer. */
void exchange_broadcast(struct exchange *exchange);

bool exchange_waits(const struct exchange *exchange);

/* Nobody wants the answer any more. The write still completes. */
void exchange_abandon(struct exchange *exchange);

/* The reply in the port's framing. Returns its size, or 0 on failure. */
size_t exchange_encode(struct exchange *exchange, uint8_t wire[WIRE_MAX]);

/* Counts a reply as sent. */
void exchange_count_reply(const struct exchange *exchange);
