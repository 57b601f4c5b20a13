/*
 * One connection to the broker, on a client of its own. Its calls block, and belong to one thread.
 * libmosquitto's own thread and reconnecting are not used: they spin, or give up.
 */
#pragma once

#include <jansson.h>
#include <stdatomic.h>

#include "aquad/config/bridge.h"

struct connection {
	const struct bridge_mqtt *conf;
	const char *client_id;  /* NULL: a random one */
	const char *will_topic; /* or NULL */
	const atomic_bool *cancelled;

	struct mosquitto *client;
	bool accepted;
	int unconfirmed; /* messages that libmosquitto still holds */
	int births;      /* how often Home Assistant has said that it is online */
	struct refusal why;
	struct refusal logged; /* libmosquitto's first complaint, which has the cause */
};

/* Each is false once the connection is lost, with the cause in `why`. */

/* Close it afterwards, whatever it returns. */
bool connection_open(struct connection *connection);

bool connection_listen_for_birth(struct connection *connection);

/* `batch` is as batch_add() makes it. */
bool connection_publish(struct connection *connection, const json_t *batch);

/* Does what is to be done, after waiting a second at most: less if `wake_fd` is readable. */
bool connection_work(struct connection *connection, int wake_fd);

/* With no goodbye, so that the broker publishes the will. */
void connection_close(struct connection *connection);

/* Adds a message to an array of them. */
void batch_add(json_t *batch, const char *topic, const char *payload, bool retain);
