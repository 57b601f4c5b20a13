#include "aquad/client/link.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define MAX_REPLY_BYTES ((size_t)16 << 20)
#define SEND_TIMEOUT_S 5

static bool refuse_connection(const char *path, int error, struct refusal *why)
{
	if (error == ENOENT || error == ECONNREFUSED)
		return refuse(why, "aquad is not running: nothing listens on %s.", path);
	if (error == EACCES || error == EPERM)
		return refuse(why, "You are not permitted to use %s.", path);
	if (error == EAGAIN)
		return refuse(why, "aquad does not answer on %s.", path);
	return refuse(why, "Cannot talk to aquad on %s: %s.", path, strerror(error));
}

/* Returns 0 or an errno. */
static int link_connect(struct link *link)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	struct timeval timeout = { .tv_sec = SEND_TIMEOUT_S };

	if (strlen(link->path) >= sizeof(address.sun_path))
		return ENAMETOOLONG;
	copy_text(address.sun_path, sizeof(address.sun_path), link->path);
	link->fd = socket(AF_UNIX,
	                  SOCK_STREAM | SOCK_CLOEXEC | (link->never_waits ? SOCK_NONBLOCK : 0), 0);
	if (link->fd < 0 ||
	    setsockopt(link->fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout)) < 0 ||
	    connect(link->fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		return errno;
	return 0;
}

static int send_all(int fd, const char *data, size_t size)
{
	while (size > 0) {
		ssize_t sent = send(fd, data, size, MSG_NOSIGNAL);

		if (sent < 0)
			return errno;
		data += sent;
		size -= (size_t)sent;
	}
	return 0;
}

int link_send(struct link *link, const json_t *request, struct refusal *why)
{
	char *line = json_dumps(request, JSON_COMPACT);
	int error = line ? 0 : ENOMEM;

	if (line && link->fd < 0)
		error = link_connect(link);
	if (error == 0) {
		size_t length = strlen(line);

		line[length] = '\n';
		error = send_all(link->fd, line, length + 1);
	}
	free(line);
	if (error == 0)
		return 0;
	link_close(link);
	refuse_connection(link->path, error, why);
	return -error;
}

static enum link_outcome link_break(struct link *link, const char *cause, struct refusal *why)
{
	link_close(link);
	refuse(why, "%s on %s.", cause, link->path);
	return LINK_BROKEN;
}

/* The length of the first whole line; or 0. */
static size_t line_length(struct link *link)
{
	const char *text = text_string(&link->received);
	const char *end =
		memchr(text + link->searched, '\n', link->received.length - link->searched);

	link->searched = end ? (size_t)(end - text) : link->received.length;
	return end ? link->searched + 1 : 0;
}

static json_t *take_line(struct link *link, size_t length)
{
	struct text *received = &link->received;
	json_t *line = json_loadb(received->data, length, 0, NULL);

	link->searched = 0;
	received->length -= length;
	memmove(received->data, received->data + length, received->length + 1);
	if (received->length == 0)
		text_clear(received);
	return line;
}

enum link_outcome link_receive(struct link *link, int timeout_ms, json_t **reply,
                               struct refusal *why)
{
	struct pollfd readable = { .fd = link->fd, .events = POLLIN };

	if (line_length(link) == 0 && poll(&readable, 1, timeout_ms) > 0) {
		char chunk[16384];
		ssize_t size = read(link->fd, chunk, sizeof(chunk));

		if (size <= 0)
			return link_break(link, "aquad closed the connection", why);
		text_add(&link->received, "%.*s", (int)size, chunk);
		if (link->received.failed || link->received.length > MAX_REPLY_BYTES)
			return link_break(link, "The answer is too long", why);
	}

	size_t length = line_length(link);
	if (length == 0)
		return LINK_WAITING;
	*reply = take_line(link, length);
	if (json_is_boolean(json_object_get(*reply, "ok")) ||
	    json_is_object(json_object_get(*reply, "event")))
		return LINK_REPLIED;
	json_decref(*reply);
	*reply = NULL;
	return link_break(link, "Something other than aquad answers", why);
}

void link_close(struct link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	link->fd = -1;
	link->searched = 0;
	text_clear(&link->received);
}
