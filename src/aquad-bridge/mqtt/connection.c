#include "connection.h"

#include <errno.h>
#include <mosquitto.h>
#include <poll.h>
#include <string.h>

#include "../plain.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "aquad/client/fields.h"

#define KEEPALIVE_S 20
#define ACCEPT_WITHIN_US (10 * US_PER_S)
#define SYSTEM_AUTHORITIES "/etc/ssl/certs"
#define BIRTH_TOPIC "homeassistant/status"

/* During a TLS handshake libmosquitto always wants to write, and would spin. */
#define REST_MS 20

static void on_connect(struct mosquitto *client, void *userdata, int code)
{
	struct connection *connection = userdata;

	connection->accepted = code == 0;
	if (code != 0)
		refuse(&connection->logged, "%s", mosquitto_connack_string(code));
}

static void on_publish(struct mosquitto *client, void *userdata, int id)
{
	((struct connection *)userdata)->unconfirmed--;
}

/* This is all that the bridge takes from the network. */
static void on_message(struct mosquitto *client, void *userdata,
                       const struct mosquitto_message *message)
{
	((struct connection *)userdata)->births +=
		message->payloadlen > 0 && strcmp(message->payload, "online") == 0;
}

static void on_log(struct mosquitto *client, void *userdata, int level, const char *text)
{
	struct connection *connection = userdata;

	if (level == MOSQ_LOG_ERR && !*connection->logged.text)
		refuse(&connection->logged, "%s", plain(text).text);
}

static const char *cause_of(int code, int error)
{
	switch (code) {
	case MOSQ_ERR_ERRNO:
		return strerror(error);
	case MOSQ_ERR_EAI:
		return "its name cannot be looked up";
	case MOSQ_ERR_KEEPALIVE:
		return "it stopped answering";
	case MOSQ_ERR_CONN_LOST:
		return "it closed the connection; check port and tls, and that no other client has "
		       "this client_id";
	default:
		return mosquitto_strerror(code);
	}
}

static bool check(struct connection *connection, int code)
{
	const char *cause = cause_of(code, errno), *logged = connection->logged.text;
	const char *advice = "";

	if (code == MOSQ_ERR_SUCCESS)
		return true;
	if (strstr(logged, "verif"))
		advice = "; its certificate is refused, so check host, ca_file, and this machine's "
			 "date";
	if (code == MOSQ_ERR_CONN_REFUSED)
		advice = "; check username and password";
	refuse(&connection->why, "%s", *logged ? logged : cause);

	size_t length = strlen(connection->why.text);
	length -= length > 0 && connection->why.text[length - 1] == '.';
	copy_text(connection->why.text + length, sizeof(connection->why.text) - length, advice);
	return false;
}

static bool configure(struct connection *connection)
{
	const struct login *login = &connection->conf->login;
	struct mosquitto *client = connection->client;
	int code = MOSQ_ERR_SUCCESS;

	mosquitto_connect_callback_set(client, on_connect);
	mosquitto_publish_callback_set(client, on_publish);
	mosquitto_message_callback_set(client, on_message);
	mosquitto_log_callback_set(client, on_log);
	if (login->tls && mosquitto_tls_set(client, *login->ca_file ? login->ca_file : NULL,
	                                    *login->ca_file ? NULL : SYSTEM_AUTHORITIES, NULL, NULL,
	                                    NULL) != MOSQ_ERR_SUCCESS)
		return refuse(&connection->why, "cannot read ca_file %s", login->ca_file);
	if (*login->username)
		code = mosquitto_username_pw_set(client, login->username,
		                                 *login->password ? login->password : NULL);
	if (code == MOSQ_ERR_SUCCESS && connection->will_topic)
		code = mosquitto_will_set(client, connection->will_topic, (int)strlen("offline"),
		                          "offline", 1, true);
	return check(connection, code);
}

bool connection_open(struct connection *connection)
{
	const struct bridge_mqtt *conf = connection->conf;

	connection->client = allocated(mosquitto_new(connection->client_id, true, connection));
	/* Unlike the asynchronous call, this goes on to a name's next address. */
	if (!configure(connection) ||
	    !check(connection,
	           mosquitto_connect(connection->client, conf->host, conf->port, KEEPALIVE_S)))
		return false;

	int64_t deadline_us = clock_now_us() + ACCEPT_WITHIN_US;
	while (!connection->accepted) {
		if (clock_now_us() > deadline_us)
			return refuse(&connection->why, "it did not answer within 10 s");
		if (!connection_work(connection, -1))
			return false;
	}
	return true;
}

bool connection_listen_for_birth(struct connection *connection)
{
	return check(connection, mosquitto_subscribe(connection->client, NULL, BIRTH_TOPIC, 0));
}

/* A reading that is lost is soon replaced. What is retained must arrive. */
bool connection_publish(struct connection *connection, const json_t *batch)
{
	json_t *message;
	size_t index;

	json_array_foreach(batch, index, message) {
		const char *payload = field_text(message, "payload");
		bool retain = field_flag(message, "retain");

		connection->unconfirmed++;
		if (!check(connection,
		           mosquitto_publish(connection->client, NULL, field_text(message, "topic"),
		                             (int)strlen(payload), payload, retain, retain)))
			return false;
	}
	return true;
}

bool connection_work(struct connection *connection, int wake_fd)
{
	struct mosquitto *client = connection->client;
	struct pollfd waits[] = {
		{ mosquitto_socket(client), POLLIN | (mosquitto_want_write(client) ? POLLOUT : 0) },
		{ wake_fd, POLLIN },
	};

	if (poll(waits, ARRAY_SIZE(waits), 1000) > 0 && waits[0].revents)
		poll(NULL, 0, REST_MS);
	if (*connection->cancelled)
		return refuse(&connection->why, "the bridge is stopping");
	return check(connection, mosquitto_loop(client, 0, 1)) &&
	       (mosquitto_socket(client) >= 0 || check(connection, MOSQ_ERR_KEEPALIVE));
}

void connection_close(struct connection *connection)
{
	mosquitto_destroy(connection->client);
	connection->client = NULL;
}

void batch_add(json_t *batch, const char *topic, const char *payload, bool retain)
{
	json_array_append_new(batch, json_pack("{ss ss sb}", "topic", topic, "payload", payload,
	                                       "retain", retain));
}
