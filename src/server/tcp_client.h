/* One TCP connection. */
#pragma once

#include "transaction.h"

struct tcp_client {
	int fd;
	int epoll_fd;
	uint32_t events;   /* what it waits for */
	bool owes_reply;   /* to a write */
	int64_t active_us; /* its last whole request: a trickle of bytes does not count */
	int64_t heard_us;
	struct deframer deframer;
	struct server_transaction transaction;
	struct sockaddr_storage peer;
	char host[NET_TEXT_SIZE];
};

/* Takes over `fd`, even on failure. The client is the data of its events in `epoll_fd`. */
struct tcp_client *tcp_client_new(struct port *port, int fd, const struct sockaddr_storage *peer,
                                  int epoll_fd);
void tcp_client_free(struct tcp_client *client);

/* Serves a few requests, for an event. False when the connection is over. */
bool tcp_client_turn(struct tcp_client *client, uint32_t events, int64_t now_us);

/* When a silence will have settled what it has sent; NEVER if there is nothing to settle. */
int64_t tcp_client_settles_us(const struct tcp_client *client);
void tcp_client_settle(struct tcp_client *client);
