/* The open connections: who has run out of time, and who makes room for a newcomer. */
#pragma once

#include "aquad/base/net.h"

#define MAX_CLIENTS 64

/* A dropped client keeps its place until libmicrohttpd has seen it go. */
#define CLIENT_PLACES (2 * MAX_CLIENTS)

struct client {
	enum { CLIENT_FREE, CLIENT_OPEN, CLIENT_DROPPED } state;
	int fd;
	struct sockaddr_storage address;
	char host[NET_TEXT_SIZE];
	int64_t active_us;
	int64_t deadline_us; /* NEVER while it waits for us */
};

struct clients {
	struct client places[CLIENT_PLACES];
};

/* Past MAX_CLIENTS, drops another. NULL when there is no place. */
struct client *clients_add(struct clients *clients, int fd, const struct sockaddr *address);

/* Drops those past their deadline, and returns the next one. */
int64_t clients_expire(struct clients *clients);

void clients_enforce(struct clients *clients, const struct allow_list *allow);

/* How many connections from this client's address wait for us. */
int clients_waiting(const struct clients *clients, const struct client *client);

/* The next move is the client's, and it has this long; NEVER when the next move is ours. */
void client_expect(struct client *client, int64_t within_us);
