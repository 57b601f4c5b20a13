#include "pool.h"

#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "aquad/base/clock.h"
#include "tcp_client.h"

#define BATCH_SIZE 256

/* Long enough to spread the cost of the loop's own wait, short enough not to hold up a relay. */
#define SLICE_US 400

struct pool {
	int epoll_fd;
	sd_event_source *source;
	sd_event_source *settle_timer;
	int64_t settle_us;
	struct epoll_event batch[BATCH_SIZE];
	int batch_count;
	int next; /* the first of the batch that has not had its turn */
	int count;
	struct tcp_client *clients[MAX_ENTRIES * MAX_TCP_CLIENTS];
};

/* The last client takes its place. */
static void pool_drop_at(struct pool *pool, int index)
{
	for (int i = pool->next; i < pool->batch_count; i++) {
		if (pool->batch[i].data.ptr == pool->clients[index])
			pool->batch[i] = pool->batch[--pool->batch_count];
	}
	tcp_client_free(pool->clients[index]);
	pool->clients[index] = pool->clients[--pool->count];
}

static void pool_drop(struct pool *pool, const struct tcp_client *client)
{
	int index = 0;

	while (pool->clients[index] != client)
		index++;
	pool_drop_at(pool, index);
}

static void pool_settle_by(struct pool *pool, int64_t at_us)
{
	if (at_us >= pool->settle_us)
		return;
	pool->settle_us = at_us;
	timer_arm(pool->settle_timer, at_us);
}

static int on_settle(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct pool *pool = userdata;
	int64_t now_us = clock_now_us();

	pool->settle_us = NEVER;
	for (int i = 0; i < pool->count; i++) {
		int64_t settles_us = tcp_client_settles_us(pool->clients[i]);

		if (settles_us <= now_us)
			tcp_client_settle(pool->clients[i]);
		else
			pool_settle_by(pool, settles_us);
	}
	return 0;
}

/* What a slice leaves of a batch is still ready, so the loop comes back for it. */
static int on_ready(sd_event_source *source, int fd, uint32_t revents, void *userdata)
{
	struct pool *pool = userdata;
	int64_t now_us = clock_now_us();
	int64_t until_us = now_us + SLICE_US;

	if (pool->next >= pool->batch_count) {
		pool->batch_count = epoll_wait(fd, pool->batch, BATCH_SIZE, 0);
		pool->next = 0;
	}
	for (; pool->next < pool->batch_count && now_us < until_us; now_us = clock_now_us()) {
		const struct epoll_event *event = &pool->batch[pool->next++];
		struct tcp_client *client = event->data.ptr;

		if (tcp_client_turn(client, event->events, now_us))
			pool_settle_by(pool, tcp_client_settles_us(client));
		else
			pool_drop(pool, client);
	}
	return 0;
}

struct pool *pool_new(sd_event *event_loop)
{
	struct pool *pool = calloc(1, sizeof(*pool));

	if (!pool)
		return NULL;
	pool->settle_us = NEVER;
	pool->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (pool->epoll_fd < 0 ||
	    sd_event_add_io(event_loop, &pool->source, pool->epoll_fd, EPOLLIN, on_ready, pool) <
	            0 ||
	    timer_new(event_loop, on_settle, pool, &pool->settle_timer) < 0) {
		pool_free(pool);
		return NULL;
	}
	return pool;
}

void pool_free(struct pool *pool)
{
	if (!pool)
		return;
	sd_event_source_disable_unref(pool->settle_timer);
	sd_event_source_disable_unref(pool->source);
	if (pool->epoll_fd >= 0)
		close(pool->epoll_fd);
	free(pool);
}

bool pool_drop_idlest(struct pool *pool, struct port *port)
{
	const struct tcp_client *idlest = NULL;

	for (int i = 0; i < pool->count; i++) {
		const struct tcp_client *client = pool->clients[i];

		if (client->transaction.port == port &&
		    (!idlest || client->active_us < idlest->active_us))
			idlest = client;
	}
	if (!idlest)
		return false;
	port_notice(port, "%s, the longest idle of %u clients, is dropped to let a new one in",
	            idlest->host, port->counters->clients);
	pool_drop(pool, idlest);
	return true;
}

void pool_add(struct pool *pool, struct port *port, int fd, const struct sockaddr_storage *peer)
{
	if (port->counters->clients == MAX_TCP_CLIENTS)
		pool_drop_idlest(pool, port);

	struct tcp_client *client = tcp_client_new(port, fd, peer, pool->epoll_fd);
	if (client)
		pool->clients[pool->count++] = client;
}

void pool_drop_port(struct pool *pool, const struct port *port)
{
	for (int i = pool->count - 1; i >= 0; i--) {
		if (pool->clients[i]->transaction.port == port)
			pool_drop_at(pool, i);
	}
}

void pool_enforce_allow(struct pool *pool, const struct port *port)
{
	for (int i = pool->count - 1; i >= 0; i--) {
		const struct tcp_client *client = pool->clients[i];

		if (client->transaction.port == port &&
		    !net_allows(&port->settings.allow, (const struct sockaddr *)&client->peer))
			pool_drop_at(pool, i);
	}
}
