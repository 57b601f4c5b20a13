/*
 * Usage: load PORT CLIENTS SECONDS
 *
 * Each client on loopback reads six input registers, checks the reply, and asks again at once.
 * Prints the replies a second.
 */
#include <err.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>

#include "aquad/base/clock.h"
#include "aquad/modbus/words.h"

#define MAX_CLIENTS 256
#define REPLY_SIZE 21
#define PATIENCE_MS 10000

struct client {
	int fd;
	uint16_t transaction;
};

static void client_ask(struct client *client)
{
	uint8_t request[] = { 0, 0, 0, 0, 0, 6, 1, 4, 0, 0, 0, 6 };

	word_put(request, ++client->transaction);
	if (send(client->fd, request, sizeof(request), MSG_NOSIGNAL) != sizeof(request))
		err(EXIT_FAILURE, "send");
}

static void client_hear(const struct client *client)
{
	static const uint8_t header[] = { 0, 0, 0, 15, 1, 4, 12 };
	uint8_t reply[2 * REPLY_SIZE];

	if (recv(client->fd, reply, sizeof(reply), 0) != REPLY_SIZE ||
	    word_get(reply) != client->transaction ||
	    memcmp(reply + 2, header, sizeof(header)) != 0)
		errx(EXIT_FAILURE, "a wrong reply");
}

static void client_connect(struct client *client, uint16_t port, int epoll_fd)
{
	struct sockaddr_in address = { AF_INET, htons(port), { htonl(INADDR_LOOPBACK) } };
	struct epoll_event event = { .events = EPOLLIN, .data.ptr = client };
	int yes = 1;

	client->fd = socket(AF_INET, SOCK_STREAM, 0);
	if (client->fd < 0 || connect(client->fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		err(EXIT_FAILURE, "connect");
	setsockopt(client->fd, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof(yes));
	epoll_ctl(epoll_fd, EPOLL_CTL_ADD, client->fd, &event);
	client_ask(client);
	client_hear(client);
}

static int serve_round(int epoll_fd)
{
	struct epoll_event events[MAX_CLIENTS];
	int count = epoll_wait(epoll_fd, events, MAX_CLIENTS, PATIENCE_MS);

	if (count <= 0)
		errx(EXIT_FAILURE, "the server is silent");
	for (int i = 0; i < count; i++) {
		client_hear(events[i].data.ptr);
		client_ask(events[i].data.ptr);
	}
	return count;
}

int main(int argc, char **argv)
{
	static struct client clients[MAX_CLIENTS];
	long count = argc == 4 ? strtol(argv[2], NULL, 10) : 0;
	int epoll_fd = epoll_create1(0);
	int64_t replies = 0;

	if (count < 1 || count > MAX_CLIENTS)
		errx(EXIT_FAILURE, "usage: load PORT CLIENTS SECONDS");
	for (int i = 0; i < count; i++)
		client_connect(&clients[i], (uint16_t)strtol(argv[1], NULL, 10), epoll_fd);

	int64_t start_us = clock_now_us();
	int64_t end_us = start_us + (int64_t)(strtod(argv[3], NULL) * US_PER_S);
	for (int i = 0; i < count; i++)
		client_ask(&clients[i]);
	while (clock_now_us() < end_us)
		replies += serve_round(epoll_fd);
	printf("%.0f\n", (double)replies * US_PER_S / (double)(clock_now_us() - start_us));
	return EXIT_SUCCESS;
}
