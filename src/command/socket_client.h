/* One connection to a Unix socket. */
#pragma once

#include "aquad/command/lease.h"
#include "call.h"

/* A zeroed one is free. */
struct socket_client {
	struct dispatcher *dispatcher;
	struct door door;
	sd_event_source *source;
	int64_t active_us;
	char *input;
	size_t input_size;
	size_t searched; /* no line ends before this */
	char *output;
	size_t output_size, sent;
	bool waiting;  /* for a reply; the slot is kept until it comes */
	bool finished; /* it has nothing more to say that will be heard */

	struct lease lease;
	bool following;
	struct feed_reader reader;
	json_t *reply;     /* which waits for its turn */
	int events_before; /* those that it waits for */
};

/* Takes over `fd`, unless it returns a negative errno. */
int socket_client_start(struct socket_client *client, sd_event *event_loop, int fd,
                        struct dispatcher *dispatcher, const struct door *door);

void socket_client_drop(struct socket_client *client);

/* The same, after sending what needs no waiting. */
void socket_client_finish(struct socket_client *client);
