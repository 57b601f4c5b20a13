/* A serial port that exists, or else a new pseudo-terminal with a link to it at the same path. */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/base/serial.h"

struct port {
	struct serial_settings settings;
	sd_event *event_loop;
	void (*on_bytes)(void *userdata, const uint8_t *bytes, size_t size);
	void *userdata;
	int64_t written_us; /* when a device last replied */

	/* The rest is private, and starts zeroed. */
	sd_event_source *source; /* NULL while it is closed */
	bool is_pseudo;
	int far_end_fd;
};

bool port_open(struct port *port, struct refusal *why);

/* As pulling out a USB adapter: a pseudo-terminal hangs up, and its link is removed. */
void port_close(struct port *port);

/* Like a wire, it loses what nobody takes. */
void port_write(struct port *port, const uint8_t *bytes, size_t size);
