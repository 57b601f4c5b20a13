#include "aquad/command/socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "call.h"

#define MAX_SOCKET_CLIENTS 32
#define MAX_REQUEST_BYTES ((size_t)2 << 20)
#define READ_BYTES ((size_t)16 << 10)
#define ACCEPTS_A_SECOND 2000

struct socket_client {
	struct dispatcher *dispatcher;
	struct door door;
	sd_event_source *source; /* NULL: the slot is free */
	int64_t active_us;
	char *input;
	size_t input_size;
	size_t searched; /* no line ends before this */
	char *output;
	size_t output_size, sent;
	bool waiting;  /* for a reply; the slot is kept until it comes */
	bool finished; /* it has nothing more to say that will be heard */
};

struct control_socket {
	struct sockaddr_un address;
	struct dispatcher *dispatcher;
	sd_event_source *listener;
	struct socket_client clients[MAX_SOCKET_CLIENTS];
};

static void drop(struct socket_client *client)
{
	sd_event_source_disable_unref(client->source);
	free(client->input);
	free(client->output);
	*client = (struct socket_client){ 0 };
}

/* False when the client is gone. */
static bool flush(struct socket_client *client)
{
	ssize_t count =
		send(sd_event_source_get_io_fd(client->source), client->output + client->sent,
	             client->output_size - client->sent, MSG_NOSIGNAL);

	if (count < 0)
		return errno == EAGAIN;
	client->sent += (size_t)count;
	if (client->sent == client->output_size) {
		free(client->output);
		client->output = NULL;
	}
	return true;
}

/* The loop does the sending, so this never frees the client under whoever called it. */
static void take_reply(json_t *reply, void *token)
{
	struct socket_client *client = token;

	client->waiting = false;
	/* Every digit of a double would show 2.13 as 2.1299999999999999. */
	client->output = json_dumps(reply, JSON_COMPACT | JSON_REAL_PRECISION(15));
	if (client->output) {
		client->sent = 0;
		client->output_size = strlen(client->output) + 1;
		client->output[client->output_size - 1] = '\n';
	} else {
		client->finished = true;
	}
	sd_event_source_set_io_events(client->source, EPOLLOUT);
	sd_event_source_set_enabled(client->source, SD_EVENT_ON);
}

static void turn_down(struct socket_client *client, const char *text)
{
	json_t *reply = refusal_reply("refused", text);

	take_reply(reply, client);
	json_decref(reply);
}

static void run_request(struct socket_client *client, size_t length)
{
	json_error_t error;
	json_t *request = json_loadb(client->input, length, JSON_REJECT_DUPLICATES, &error);
	char text[SENTENCE_SIZE];

	client->input_size -= length;
	client->searched = 0;
	memmove(client->input, client->input + length, client->input_size);
	if (!request) {
		/* jansson's own words quote the request, which may hold the passcode. */
		snprintf(text, sizeof(text), "The request is not valid JSON, at byte %d.",
		         error.position);
		turn_down(client, text);
		return;
	}
	client->waiting = true;
	sd_event_source_set_enabled(client->source, SD_EVENT_OFF);
	dispatcher_call(client->dispatcher, &client->door, request, take_reply, client);
	json_decref(request);
}

/* The length of the first whole request; or 0. The last needs no newline. */
static size_t request_length(struct socket_client *client)
{
	if (client->input_size == 0)
		return 0;

	const char *end = memchr(client->input + client->searched, '\n',
	                         client->input_size - client->searched);
	if (end)
		return (size_t)(end - client->input) + 1;
	client->searched = client->input_size;
	return client->finished ? client->input_size : 0;
}

static void receive(struct socket_client *client, int fd)
{
	char *input = realloc(client->input, client->input_size + READ_BYTES);
	ssize_t count = 0;

	if (input) {
		client->input = input;
		count = recv(fd, input + client->input_size, READ_BYTES, 0);
	}
	if (count > 0)
		client->input_size += (size_t)count;
	else if (count == 0 || errno != EAGAIN)
		client->finished = true;
}

/* One request a wake-up, so that no client can keep the loop to itself. */
static int serve(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct socket_client *client = userdata;

	client->active_us = clock_now_us();
	if (client->output && !flush(client)) {
		drop(client);
		return 0;
	}
	if (client->output)
		return 0;
	if (!client->finished && request_length(client) == 0)
		receive(client, fd);

	size_t length = request_length(client);
	if ((length ? length : client->input_size) > MAX_REQUEST_BYTES) {
		client->finished = true;
		client->input_size = 0;
		turn_down(client, "A request may be at most 2 MiB.");
	} else if (length > 0) {
		run_request(client, length);
	} else if (client->finished) {
		drop(client);
	} else {
		sd_event_source_set_io_events(source, EPOLLIN);
	}
	return 0;
}

/* A free slot, or else the longest idle. NULL while every client waits for a reply. */
static struct socket_client *make_room(struct control_socket *server)
{
	struct socket_client *idlest = NULL;

	for (struct socket_client *client = server->clients;
	     client < server->clients + MAX_SOCKET_CLIENTS; client++)
		if (!client->waiting && (!idlest || client->active_us < idlest->active_us))
			idlest = client;
	if (idlest)
		drop(idlest);
	return idlest;
}

static int accept_client(sd_event_source *source, int listener, uint32_t events, void *userdata)
{
	struct control_socket *server = userdata;
	struct ucred peer = { 0 };
	int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return 0;

	struct socket_client *client = make_room(server);
	if (!client || sd_event_add_io(sd_event_source_get_event(source), &client->source, fd,
	                               EPOLLIN, serve, client) < 0) {
		close(fd);
		return 0;
	}
	sd_event_source_set_io_fd_own(client->source, true);
	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){ sizeof(peer) });
	snprintf(client->door.name, sizeof(client->door.name), "aquactl (uid %u)",
	         (unsigned)peer.uid);
	client->door.access = ACCESS_OPERATE;
	client->dispatcher = server->dispatcher;
	client->active_us = clock_now_us();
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

static int listen_at(const struct sockaddr_un *address)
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
	    chmod(address->sun_path, 0660) < 0 || listen(fd, SOMAXCONN) < 0) {
		int r = -errno;
		close(fd);
		return r;
	}
	return fd;
}

int control_socket_open(sd_event *event_loop, struct dispatcher *dispatcher, const char *path,
                        struct control_socket **opened)
{
	struct sockaddr_un address = { AF_UNIX };

	copy_text(address.sun_path, sizeof(address.sun_path), path);
	int fd = listen_at(&address);
	if (fd < 0) {
		log_error("Cannot open control_socket %s: %s. %s", path, strerror(-fd),
		          fd == -EADDRINUSE ? "Is another aquad running?"
		                            : "Choose a folder that this user may write to.");
		return fd;
	}

	struct control_socket *server = calloc(1, sizeof(*server));
	if (!server || sd_event_add_io(event_loop, &server->listener, fd, EPOLLIN, accept_client,
	                               server) < 0) {
		free(server);
		close(fd);
		return -ENOMEM;
	}
	*opened = server;
	server->dispatcher = dispatcher;
	server->address = address;
	sd_event_source_set_io_fd_own(server->listener, true);
	/* With no descriptor to be had, accept() fails at once and the loop would spin. */
	sd_event_source_set_ratelimit(server->listener, US_PER_S, ACCEPTS_A_SECOND);
	return 0;
}

void control_socket_close(struct control_socket *server)
{
	if (!server)
		return;
	for (struct socket_client *client = server->clients;
	     client < server->clients + MAX_SOCKET_CLIENTS; client++) {
		if (client->output)
			flush(client);
		drop(client);
	}
	sd_event_source_disable_unref(server->listener);
	unlink(server->address.sun_path);
	free(server);
}
