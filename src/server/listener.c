#include "listener.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "pool.h"

#define ACCEPTS_PER_TURN 8

/* Accepted sockets inherit these. */
static const struct {
	int level;
	int name;
	int value;
} options[] = {
	{ IPPROTO_TCP, TCP_NODELAY, 1 },
	/* Left alone, the kernel would queue megabytes for each client that does not read. */
	{ SOL_SOCKET, SO_SNDBUF, 32 * 1024 },
	{ SOL_SOCKET, SO_RCVBUF, 32 * 1024 },
	/* A client that has lost its power or its cable is gone after 90 s. */
	{ SOL_SOCKET, SO_KEEPALIVE, 1 },
	{ IPPROTO_TCP, TCP_KEEPIDLE, 60 },
	{ IPPROTO_TCP, TCP_KEEPINTVL, 10 },
	{ IPPROTO_TCP, TCP_KEEPCNT, 3 },
};

static void admit(struct port *port, int fd, const struct sockaddr_storage *peer)
{
	char host[NET_TEXT_SIZE];

	if (net_allows(&port->settings.allow, (const struct sockaddr *)peer)) {
		pool_add(port->server->pool, port, fd, peer);
		return;
	}
	close(fd);
	net_host_format((const struct sockaddr *)peer, host);
	port_notice(port, "%s is turned away; add it to modbus_ports.%s.allow to let it in", host,
	            port->settings.entry.name);
}

static bool is_shortage(int error)
{
	return error == EMFILE || error == ENFILE || error == ENOBUFS || error == ENOMEM;
}

static int on_connection(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct port *port = userdata;

	for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
		struct sockaddr_storage peer;
		socklen_t size = sizeof(peer);
		int client =
			accept4(fd, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
		int error = errno;

		if (client >= 0) {
			admit(port, client, &peer);
			continue;
		}
		/* A shortage is reported even when nobody waits, which is known only at first. */
		if (i == 0 && is_shortage(error) && !pool_drop_idlest(port->server->pool, port))
			port_fail(port, "cannot accept a client: %s", strerror(error));
		break;
	}
	return 0;
}

static int listener_watch(struct port *port, int fd, sd_event_source **source)
{
	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		if (setsockopt(fd, options[i].level, options[i].name, &options[i].value,
		               sizeof(options[i].value)) < 0)
			return -errno;
	}
	return sd_event_add_io(port->server->event_loop, source, fd, EPOLLIN, on_connection, port);
}

sd_event_source *listener_open(struct port *port, struct refusal *why)
{
	sd_event_source *source = NULL;
	int fd = net_listen(port->settings.listen);
	int r = fd < 0 ? fd : listener_watch(port, fd, &source);

	if (r >= 0) {
		sd_event_source_set_io_fd_own(source, true);
		return source;
	}
	if (fd >= 0)
		close(fd);
	refuse(why, "cannot listen on %s: %s", port->settings.listen, strerror(-r));
	return NULL;
}
