#include "clients.h"

#include <netinet/in.h>
#include <string.h>

#include "aquad/base/clock.h"

/* The descriptor is libmicrohttpd's, which closes it on seeing the end of the stream. */
static void http_client_drop(struct http_client *client)
{
	shutdown(client->fd, SHUT_RDWR);
	client->state = CLIENT_DROPPED;
}

void http_client_expect(struct http_client *client, int64_t within_us)
{
	client->active_us = clock_now_us();
	client->deadline_us = within_us == NEVER ? NEVER : client->active_us + within_us;
}

static int count_from(const struct http_clients *clients, const char *host, bool only_waiting)
{
	int count = 0;

	for (int i = 0; i < CLIENT_PLACES; i++) {
		const struct http_client *client = &clients->places[i];

		if (client->state == CLIENT_OPEN &&
		    (!only_waiting || client->deadline_us == NEVER) &&
		    strcmp(client->host, host) == 0)
			count++;
	}
	return count;
}

int http_clients_waiting(const struct http_clients *clients, const struct http_client *client)
{
	return count_from(clients, client->host, true);
}

/* The longest idle of the address that holds the most, so a greedy one crowds out only itself. */
static void make_room(struct http_clients *clients)
{
	struct http_client *victim = NULL;
	int most = 0;

	for (int i = 0; i < CLIENT_PLACES; i++) {
		struct http_client *client = &clients->places[i];

		if (client->state != CLIENT_OPEN || client->deadline_us == NEVER)
			continue;

		int held = count_from(clients, client->host, false);

		if (!victim || held > most ||
		    (held == most && client->active_us < victim->active_us)) {
			victim = client;
			most = held;
		}
	}
	if (victim)
		http_client_drop(victim);
}

struct http_client *http_clients_add(struct http_clients *clients, int fd,
                                     const struct sockaddr *address)
{
	struct http_client *client = NULL;
	int open = 0;

	for (int i = 0; i < CLIENT_PLACES; i++) {
		open += clients->places[i].state == CLIENT_OPEN;
		if (clients->places[i].state == CLIENT_FREE)
			client = &clients->places[i];
	}
	if (!client)
		return NULL;
	if (open >= MAX_HTTP_CLIENTS)
		make_room(clients);

	*client = (struct http_client){ .state = CLIENT_OPEN, .fd = fd };
	memcpy(&client->address, address,
	       address->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6)
	                                      : sizeof(struct sockaddr_in));
	net_host_format(address, client->host);
	return client;
}

int64_t http_clients_expire(struct http_clients *clients)
{
	int64_t now_us = clock_now_us();
	int64_t next_us = NEVER;

	for (int i = 0; i < CLIENT_PLACES; i++) {
		struct http_client *client = &clients->places[i];

		if (client->state != CLIENT_OPEN)
			continue;
		if (client->deadline_us <= now_us)
			http_client_drop(client);
		else
			next_us = earliest(next_us, client->deadline_us);
	}
	return next_us;
}

void http_clients_enforce(struct http_clients *clients, const struct allow_list *allow)
{
	for (int i = 0; i < CLIENT_PLACES; i++) {
		struct http_client *client = &clients->places[i];

		if (client->state == CLIENT_OPEN &&
		    !net_allows(allow, (const struct sockaddr *)&client->address))
			http_client_drop(client);
	}
}
