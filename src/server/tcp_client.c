#include "tcp_client.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "aquad/base/clock.h"
#include "replier.h"

#define REQUESTS_PER_TURN 4

/*
 * A client with work left waits for EPOLLOUT. That comes in the next round, after everyone else
 * has had a turn, or never if the client does not read its replies.
 */
static void client_await(struct tcp_client *client, uint32_t events)
{
	struct epoll_event event = { .events = events, .data.ptr = client };

	if (events != client->events)
		epoll_ctl(client->epoll_fd, EPOLL_CTL_MOD, client->fd, &event);
	client->events = events;
}

static void client_wake(void *owner)
{
	client_await(owner, EPOLLOUT);
}

struct tcp_client *tcp_client_new(struct port *port, int fd, const struct sockaddr_storage *peer,
                                  int epoll_fd)
{
	struct tcp_client *client = malloc(sizeof(*client));
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = client };

	if (!client || epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &event) < 0) {
		free(client);
		close(fd);
		return NULL;
	}
	*client = (struct tcp_client){
		.fd = fd,
		.epoll_fd = epoll_fd,
		.events = EPOLLIN,
		.active_us = clock_now_us(),
		.transaction = { .port = port,
		                 .peer = client->host,
		                 .wake = client_wake,
		                 .owner = client },
		.peer = *peer,
	};
	net_host_format((const struct sockaddr *)peer, client->host);
	deframer_await_requests(&client->deframer, port->settings.framing);
	client->deframer.strict = port->settings.framing == FRAMING_MBAP;
	for (int address = 0; address <= UINT8_MAX; address++)
		deframer_accept(&client->deframer, address);
	port->counters->clients++;
	return client;
}

void tcp_client_free(struct tcp_client *client)
{
	server_transaction_abandon(&client->transaction);
	client->transaction.port->counters->clients--;
	close(client->fd);
	free(client);
}

static bool client_send(struct tcp_client *client)
{
	struct server_transaction *transaction = &client->transaction;
	const struct port *port = transaction->port;
	struct monitor *monitor = port->server->host.monitor;
	uint8_t wire[WIRE_MAX];

	if (port->settings.framing == FRAMING_MBAP && monitor->trace_until_us == 0)
		return replier_send(port->server->replier, client->fd, &transaction->request,
		                    &transaction->answer);

	size_t size = server_transaction_encode(transaction, wire);
	monitor_trace(monitor, port->settings.entry.name, true, wire, size);
	return size > 0 && send(client->fd, wire, size, MSG_NOSIGNAL) == (ssize_t)size;
}

static bool client_reply(struct tcp_client *client)
{
	client->owes_reply = false;
	if (!client_send(client))
		return false;
	server_transaction_count_reply(&client->transaction);
	return true;
}

static bool client_receive(struct tcp_client *client, int64_t now_us)
{
	ssize_t size = port_receive(client->transaction.port, client->fd, &client->deframer);

	if (size < 0)
		return errno == EAGAIN || errno == EINTR;
	client->heard_us = now_us;
	if (size > 0)
		return true;

	/* The end of the stream is a silence too, and may bring a last request to light. */
	bool unsettled = deframer_unsettled(&client->deframer);
	deframer_settle(&client->deframer);
	return unsettled;
}

/* The reply waits for a later turn even if the write is done, so the analyzer can act on it. */
static void client_defer_reply(struct tcp_client *client)
{
	client->owes_reply = true;
	client_await(client, server_transaction_waits(&client->transaction) ? 0 : EPOLLOUT);
}

static bool client_out_of_requests(struct tcp_client *client)
{
	if (client->deframer.broken) {
		port_notice(client->transaction.port,
		            "%s is dropped: it sent no MBAP header. Does it use another framing?",
		            client->host);
		return false;
	}
	client_await(client, EPOLLIN);
	return true;
}

bool tcp_client_turn(struct tcp_client *client, uint32_t events, int64_t now_us)
{
	struct server_transaction *transaction = &client->transaction;
	bool has_received = false;

	/* While a write waits, only a hang-up is reported. */
	if (server_transaction_waits(transaction))
		return !(events & (EPOLLHUP | EPOLLERR));
	if (client->owes_reply && !client_reply(client))
		return false;

	for (int served = 0; served < REQUESTS_PER_TURN;) {
		if (!port_next_request(transaction->port, &client->deframer,
		                       &transaction->request)) {
			if (has_received || client->deframer.broken)
				return client_out_of_requests(client);
			if (!client_receive(client, now_us))
				return false;
			has_received = true;
			continue;
		}
		client->active_us = now_us;
		server_transaction_begin(transaction);
		if (request_is_write(&transaction->request)) {
			client_defer_reply(client);
			return true;
		}
		if (!client_reply(client))
			return false;
		served++;
	}
	client_await(client, EPOLLOUT);
	return true;
}

int64_t tcp_client_settles_us(const struct tcp_client *client)
{
	bool listening = client->events == EPOLLIN;

	return listening && deframer_unsettled(&client->deframer)
	               ? client->heard_us + DEFRAMER_SILENCE_US
	               : NEVER;
}

void tcp_client_settle(struct tcp_client *client)
{
	deframer_settle(&client->deframer);
	client_wake(client);
}
