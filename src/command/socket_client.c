#include "socket_client.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alarm_json.h"

#define MAX_REQUEST_BYTES ((size_t)2 << 20)
#define MAX_VIEW_REQUEST_BYTES ((size_t)16 << 10)
#define READ_BYTES ((size_t)16 << 10)

static void stop_following(struct socket_client *client)
{
	if (client->following)
		feed_leave(client->dispatcher->host.feed, &client->reader);
	client->following = false;
}

void socket_client_drop(struct socket_client *client)
{
	stop_following(client);
	lease_release(&client->lease);
	sd_event_source_disable_unref(client->source);
	free(client->input);
	free(client->output);
	json_decref(client->reply);
	*client = (struct socket_client){ 0 };
}

/* The loop does the sending, so this never frees the client under whoever called it. */
static void wake(void *userdata)
{
	struct socket_client *client = userdata;

	if (client->waiting)
		return;
	sd_event_source_set_io_events(client->source, EPOLLOUT);
	sd_event_source_set_enabled(client->source, SD_EVENT_ON);
}

static void follow(void *token)
{
	struct socket_client *client = token;

	if (client->following)
		return;
	client->following = true;
	client->reader = (struct feed_reader){ wake, client };
	feed_join(client->dispatcher->host.feed, &client->reader);
}

static void take_reply(json_t *reply, void *token)
{
	struct socket_client *client = token;

	client->waiting = false;
	client->reply = json_incref(reply);
	client->events_before = client->reader.backlog;
	if (!reply)
		client->finished = true;
	wake(client);
}

/* Nothing more is read or sent. */
static void hang_up(struct socket_client *client)
{
	stop_following(client);
	client->finished = true;
	client->input_size = 0;
}

/* Takes over `line`. */
static void start_output(struct socket_client *client, json_t *line)
{
	/* Every digit of a double would show 2.13 as 2.1299999999999999. */
	client->output = json_dumps(line, JSON_COMPACT | JSON_REAL_PRECISION(15));
	json_decref(line);
	if (!client->output) {
		hang_up(client);
		return;
	}
	client->sent = 0;
	client->output_size = strlen(client->output) + 1;
	client->output[client->output_size - 1] = '\n';
}

/* In the order in which they happened, so that no event undoes a later status. */
static void choose_output(struct socket_client *client)
{
	const struct feed_item *item = client->reader.item;

	if (client->reply && (client->events_before <= 0 || !item)) {
		start_output(client, client->reply);
		client->reply = NULL;
	} else if (item) {
		json_t *event = event_json(dispatcher_conf(client->dispatcher), item);

		client->events_before -= client->events_before > 0;
		feed_advance(client->dispatcher->host.feed, &client->reader);
		start_output(client, json_pack("{so}", "event", event));
	} else if (client->following && client->reader.lost) {
		hang_up(client);
		start_output(client,
		             refusal_reply("behind", "Events came faster than they were read, and "
		                                     "some are lost. Follow them again."));
	}
}

static bool has_output(const struct socket_client *client)
{
	return client->output || client->reply || client->reader.item ||
	       (client->following && client->reader.lost);
}

/* At most one line. False when the client is gone. */
static bool flush(struct socket_client *client)
{
	if (!client->output)
		choose_output(client);
	if (!client->output)
		return true;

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

static void take_request(struct socket_client *client, int fd)
{
	bool views = client->door.access == ACCESS_VIEW;

	if (!client->finished && request_length(client) == 0)
		receive(client, fd);

	size_t length = request_length(client);
	if ((length ? length : client->input_size) >
	    (views ? MAX_VIEW_REQUEST_BYTES : MAX_REQUEST_BYTES)) {
		hang_up(client);
		turn_down(client, views ? "A request here may be at most 16 KiB."
		                        : "A request may be at most 2 MiB.");
	} else if (length > 0) {
		run_request(client, length);
	}
}

/* One line each way a wake-up, so that no client can keep the loop to itself. */
static int serve(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct socket_client *client = userdata;

	client->active_us = clock_now_us();
	if (!flush(client) || (client->following && (events & (EPOLLHUP | EPOLLERR)))) {
		socket_client_drop(client);
		return 0;
	}
	if (!client->output && !client->reply)
		take_request(client, fd);
	if (client->waiting)
		return 0;
	if (has_output(client))
		sd_event_source_set_io_events(source, EPOLLOUT);
	else if (client->finished && !client->following)
		socket_client_drop(client);
	else
		sd_event_source_set_io_events(source, client->finished ? 0 : EPOLLIN);
	return 0;
}

int socket_client_start(struct socket_client *client, sd_event *event_loop, int fd,
                        struct dispatcher *dispatcher, const struct door *door)
{
	int r = sd_event_add_io(event_loop, &client->source, fd, EPOLLIN, serve, client);

	if (r < 0)
		return r;
	sd_event_source_set_io_fd_own(client->source, true);
	client->door = *door;
	client->door.follow = follow;
	client->door.lease = &client->lease;
	client->lease = (struct lease){ dispatcher, event_loop };
	client->dispatcher = dispatcher;
	client->active_us = clock_now_us();
	return 0;
}

void socket_client_finish(struct socket_client *client)
{
	while (has_output(client) && flush(client) && !client->output)
		continue;
	socket_client_drop(client);
}
