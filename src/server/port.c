/* Opens and closes a port's transport, and keeps the port in step with the config. */
#include "port.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"
#include "line.h"
#include "listener.h"
#include "pool.h"

#define TCP_ANY_UNIT 255

static void port_close(struct port *port)
{
	line_close(port->line);
	port->line = NULL;
	port->listener = sd_event_source_disable_unref(port->listener);
	pool_drop_port(port->server->pool, port);
}

static void port_note_open(struct port *port)
{
	if (port->counters->fault[0] != '\0' && log_limit_allows(&port->fault_limit))
		log_notice("Modbus port %s is open again", port->settings.entry.name);
	port->counters->fault[0] = '\0';
}

static void on_opened(void *userdata, int fd, const char *cause)
{
	struct port *port = userdata;
	struct refusal why;

	if (fd >= 0)
		port->line = line_open(port, fd, &why);
	if (port->line)
		port_note_open(port);
	else
		port_fail(port, "%s", fd >= 0 ? why.text : cause);
}

static void port_open_serial(struct port *port)
{
	if (!port->opener)
		port->opener = serial_opener_new(port->server->event_loop, on_opened, port);
	if (port->opener)
		serial_opener_start(port->opener, &port->settings.serial);
	else
		port_fail(port, "out of memory or file descriptors");
}

static void port_open(struct port *port)
{
	struct refusal why;

	if (port->line || port->listener)
		return;
	if (port_is_serial(port)) {
		port_open_serial(port);
		return;
	}
	port->listener = listener_open(port, &why);
	if (port->listener)
		port_note_open(port);
	else
		port_fail(port, "%s", why.text);
}

static int on_retry(sd_event_source *source, uint64_t at_us, void *userdata)
{
	port_open(userdata);
	return 0;
}

struct port *port_new(struct server *server)
{
	struct port *port = calloc(1, sizeof(*port));

	if (!port)
		return NULL;
	port->server = server;
	port->close = port_close;
	if (timer_new(server->event_loop, on_retry, port, &port->retry) < 0) {
		free(port);
		return NULL;
	}
	return port;
}

void port_free(struct port *port)
{
	if (!port)
		return;
	port_close(port);
	serial_opener_free(port->opener);
	sd_event_source_disable_unref(port->retry);
	free(port);
}

bool port_fits(const struct port *port, const struct conf_port *settings)
{
	return strcmp(port->settings.entry.name, settings->entry.name) == 0 &&
	       strcmp(port->settings.listen, settings->listen) == 0 &&
	       serial_settings_equal(&port->settings.serial, &settings->serial) &&
	       port->settings.framing == settings->framing;
}

static void port_route(struct port *port, const struct conf *conf)
{
	memset(port->units, 0, sizeof(port->units));
	for (int i = 0; i < conf->unit_count; i++) {
		const struct conf_unit *unit = &conf->units[i];

		if (!index_list_has(&unit->ports, port->index))
			continue;
		port->units[unit->address] = unit;
		if (!port_is_serial(port) && !port->units[TCP_ANY_UNIT])
			port->units[TCP_ANY_UNIT] = port->units[BROADCAST_ADDRESS] = unit;
	}
}

void port_configure(struct port *port, int index)
{
	struct server *server = port->server;

	port->index = index;
	port->settings = server->conf->ports[index];
	port->counters = &server->host.monitor->ports[index];
	port_route(port, server->conf);
	if (port->line)
		line_follow_units(port->line);
	pool_enforce_allow(server->pool, port);
	port_open(port);
}
