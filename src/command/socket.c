#include "aquad/command/socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "socket_client.h"

#define MAX_SOCKET_CLIENTS 32
#define ACCEPTS_A_SECOND 2000

static const struct socket_rules {
	const char *door;
	enum access access;
	mode_t mode;
} rules[] = {
	[SOCKET_CONTROL] = { "aquactl", ACCESS_OPERATE, 0660 },
	[SOCKET_MONITOR] = { "monitor", ACCESS_VIEW, 0666 },
};

struct command_socket {
	const struct socket_rules *rules;
	struct sockaddr_un address;
	struct dispatcher *dispatcher;
	sd_event_source *listener;
	struct socket_client *clients; /* made for the first of them */
};

/* One that follows events is idle by nature, and one with a tuning test has hours to lose. */
static int standing(const struct socket_client *client)
{
	return lease_is_held(&client->lease) ? 2 : client->following;
}

static bool is_idler(const struct socket_client *a, const struct socket_client *b)
{
	return standing(a) == standing(b) ? a->active_us < b->active_us : standing(a) < standing(b);
}

/* A free slot, or else the longest idle. NULL while every client waits for a reply. */
static struct socket_client *make_room(struct command_socket *server)
{
	struct socket_client *idlest = NULL;

	if (!server->clients)
		server->clients = calloc(MAX_SOCKET_CLIENTS, sizeof(*server->clients));
	if (!server->clients)
		return NULL;
	for (struct socket_client *client = server->clients;
	     client < server->clients + MAX_SOCKET_CLIENTS; client++)
		if (!client->waiting && (!idlest || is_idler(client, idlest)))
			idlest = client;
	if (idlest)
		socket_client_drop(idlest);
	return idlest;
}

static int accept_client(sd_event_source *source, int listener, uint32_t events, void *userdata)
{
	struct command_socket *server = userdata;
	struct ucred peer = { 0 };
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return 0;

	struct socket_client *client = make_room(server);
	struct door door = { .access = server->rules->access };

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) });
	snprintf(door.name, sizeof(door.name), "%s (uid %u)", server->rules->door,
	         (unsigned)peer.uid);
	if (!client || socket_client_start(client, sd_event_source_get_event(source), fd,
	                                   server->dispatcher, &door) < 0)
		close(fd);
	return 0;
}

/* Removes a socket that a dead aquad left, and nothing else. */
static void remove_stale(const struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	struct stat status;

	if (fd < 0)
		return;
	if (lstat(address->sun_path, &status) == 0 && S_ISSOCK(status.st_mode) &&
	    connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
	    errno == ECONNREFUSED)
		unlink(address->sun_path);
	close(fd);
}

static int listen_at(const struct sockaddr_un *address, mode_t mode)
{
	char folder[PATH_SIZE];

	path_folder(folder, address->sun_path);
	if (mkdir(folder, 0755) < 0 && errno != EEXIST)
		return -errno;
	remove_stale(address);

	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (bind(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 ||
	    chmod(address->sun_path, mode) < 0 || listen(fd, SOMAXCONN) < 0) {
		int r = -errno;
		close(fd);
		return r;
	}
	return fd;
}

int command_socket_open(sd_event *event_loop, struct dispatcher *dispatcher, enum socket_kind kind,
                        const char *path, struct command_socket **opened)
{
	struct sockaddr_un address = { AF_UNIX };

	copy_text(address.sun_path, sizeof(address.sun_path), path);
	int fd = listen_at(&address, rules[kind].mode);
	if (fd < 0)
		return fd;

	struct command_socket *server = calloc(1, sizeof(*server));
	if (!server || sd_event_add_io(event_loop, &server->listener, fd, EPOLLIN, accept_client,
	                               server) < 0) {
		free(server);
		close(fd);
		return -ENOMEM;
	}
	*opened = server;
	server->rules = &rules[kind];
	server->dispatcher = dispatcher;
	server->address = address;
	sd_event_source_set_io_fd_own(server->listener, true);
	/* With no descriptor to be had, accept() fails at once and the loop would spin. */
	sd_event_source_set_ratelimit(server->listener, US_PER_S, ACCEPTS_A_SECOND);
	return 0;
}

void command_socket_close(struct command_socket *server)
{
	if (!server)
		return;
	for (int i = 0; server->clients && i < MAX_SOCKET_CLIENTS; i++)
		socket_client_finish(&server->clients[i]);
	free(server->clients);
	sd_event_source_disable_unref(server->listener);
	unlink(server->address.sun_path);
	free(server);
}
