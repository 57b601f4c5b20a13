/* A port: its settings, the units behind it, and a transport that is reopened until it works. */
#pragma once

#include "aquad/base/log.h"
#include "aquad/base/serial_opener.h"
#include "aquad/modbus/deframer.h"
#include "aquad/server/server.h"

/* What all ports share. */
struct server {
	sd_event *event_loop;
	struct server_host host;
	const struct conf *conf;
	struct replier *replier;
	struct pool *pool;
	struct port *ports[MAX_ENTRIES]; /* as in the config */
};

struct port {
	struct server *server;
	int index;
	struct conf_port settings;
	struct line_counters *counters;
	const struct conf_unit *units[UINT8_MAX + 1]; /* by address */
	struct log_limit notice_limit;
	struct log_limit fault_limit;
	bool noise_logged; /* since the last sound frame */

	sd_event_source *retry;
	struct serial_opener *opener;     /* of a serial port */
	sd_event_source *listener;        /* while a TCP port is open */
	struct line *line;                /* while a serial port is open */
	void (*close)(struct port *port); /* whichever of the two that is */
};

struct port *port_new(struct server *server);
void port_free(struct port *port);

/* Whether the port can take these settings without being reopened. */
bool port_fits(const struct port *port, const struct conf_port *settings);

/* Makes it port `index` of the server's config, and opens it if it is not open. */
void port_configure(struct port *port, int index);

/* Closes the transport, which frees a line and a port's clients, and tries again later. */
void port_fail(struct port *port, const char *format, ...) PRINTF_LIKE(2, 3);

/* Closes a serial port that hears only noise, which frees its line, and opens it again. */
void port_refresh(struct port *port);

bool port_is_serial(const struct port *port);

/* Reads what fits into the deframer. Returns as read() does. */
ssize_t port_receive(struct port *port, int fd, struct deframer *deframer);

void port_count_bad_frames(struct port *port, struct deframer *deframer);

/* The deframer's next request, with its bad frames counted. */
bool port_next_request(struct port *port, struct deframer *deframer, struct frame *request);

/* For what outsiders can provoke: the rate is limited. */
void port_notice(struct port *port, const char *format, ...) PRINTF_LIKE(2, 3);
