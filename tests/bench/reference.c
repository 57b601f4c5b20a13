/*
 * Usage: reference libmodbus|floor PORT
 *
 * The servers that aquad is measured against, on loopback. "libmodbus" is that library's usual
 * loop. "floor" does no Modbus at all: it answers any bytes with a canned reply.
 */
#include <err.h>
#include <modbus.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <unistd.h>

#define BATCH_SIZE 256

static void serve_libmodbus_client(modbus_t *modbus, modbus_mapping_t *mapping, int fd, fd_set *all)
{
	uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];

	modbus_set_socket(modbus, fd);

	int size = modbus_receive(modbus, request);
	if (size > 0) {
		modbus_reply(modbus, request, size, mapping);
	} else if (size < 0) {
		close(fd);
		FD_CLR(fd, all);
	}
}

static void serve_libmodbus(modbus_t *modbus, int listener)
{
	modbus_mapping_t *mapping = modbus_mapping_new(0, 0, 0, 16);
	int highest = listener;
	fd_set all;

	FD_ZERO(&all);
	FD_SET(listener, &all);
	for (fd_set ready = all; select(highest + 1, &ready, NULL, NULL, NULL) > 0; ready = all) {
		for (int fd = listener + 1; fd <= highest; fd++) {
			if (FD_ISSET(fd, &ready))
				serve_libmodbus_client(modbus, mapping, fd, &all);
		}

		int client = FD_ISSET(listener, &ready) ? accept(listener, NULL, NULL) : -1;
		if (client >= 0)
			FD_SET(client, &all);
		highest = client > highest ? client : highest;
		/* Or closed clients would go on costing in the runs that follow. */
		while (!FD_ISSET(highest, &all))
			highest--;
	}
}

static void watch(int epoll_fd, int fd)
{
	epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &(struct epoll_event){ EPOLLIN, { .fd = fd } });
}

static void serve_floor_client(int fd)
{
	uint8_t reply[21] = { 0, 0, 0, 0, 0, 15, 1, 4, 12 };
	uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];

	if (recv(fd, request, sizeof(request), 0) < 2) {
		close(fd);
		return;
	}
	memcpy(reply, request, 2);
	send(fd, reply, sizeof(reply), MSG_NOSIGNAL);
}

static void serve_floor(int listener)
{
	struct epoll_event events[BATCH_SIZE];
	int epoll_fd = epoll_create1(0);

	watch(epoll_fd, listener);
	for (int count; (count = epoll_wait(epoll_fd, events, BATCH_SIZE, -1)) > 0;) {
		for (int i = 0; i < count; i++) {
			if (events[i].data.fd == listener)
				watch(epoll_fd, accept(listener, NULL, NULL));
			else
				serve_floor_client(events[i].data.fd);
		}
	}
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(EXIT_FAILURE, "usage: reference libmodbus|floor PORT");

	modbus_t *modbus = modbus_new_tcp("127.0.0.1", (int)strtol(argv[2], NULL, 10));
	int listener = modbus_tcp_listen(modbus, BATCH_SIZE);
	int yes = 1;

	if (listener < 0)
		err(EXIT_FAILURE, "listen");
	setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof(yes));
	if (strcmp(argv[1], "floor") == 0)
		serve_floor(listener);
	else
		serve_libmodbus(modbus, listener);
	err(EXIT_FAILURE, "wait");
}
