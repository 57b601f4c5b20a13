/* The open connections: who has run out of time, and who makes room for a newcomer. */
#pragma once

#include "aquad/base/net.h"

#define MAX_HTTP_CLIENTS 64

/* A dropped client keeps its place until libmicrohttpd has seen it go. */
#define CLIENT_PLACES (2 * MAX_HTTP_CLIENTS)

struct http_client {
	enum { CLIENT_FREE, CLIENT_OPEN, CLIENT_DROPPED } state;
	int fd;
	struct sockaddr_storage address;
	char host[NET_TEXT_SIZE];
	int64_t active_us;
	int64_t deadline_us; /* NEVER while it waits for us */
};

struct http_clients {
	struct http_client places[CLIENT_PLACES];
};

/* Past MAX_HTTP_CLIENTS, drops another. NULL when there is no place. */
struct http_client *http_clients_add(struct http_clients *clients, int fd,
                                     const struct sockaddr *address);

/* Drops those past their deadline, and returns the next one. */
int64_t http_clients_expire(struct http_clients *clients);

void http_clients_enforce(struct http_clients *clients, const struct allow_list *allow);

/* How many connections from this client's address wait for us. */
int http_clients_waiting(const struct http_clients *clients, const struct http_client *client);

/* The next move is the client's, and it has this long; NEVER when the next move is ours. */
void http_client_expect(struct http_client *client, int64_t within_us);
