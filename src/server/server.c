#include "aquad/server/server.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "pool.h"
#include "port.h"
#include "replier.h"

struct server *server_new(sd_event *event_loop, const struct server_host *host)
{
	struct server *server = calloc(1, sizeof(*server));

	if (!server)
		return NULL;
	server->event_loop = event_loop;
	server->host = *host;
	server->replier = replier_new();
	server->pool = pool_new(event_loop);
	if (!server->replier || !server->pool) {
		server_free(server);
		return NULL;
	}
	return server;
}

void server_free(struct server *server)
{
	if (!server)
		return;
	for (int i = 0; i < MAX_ENTRIES; i++)
		port_free(server->ports[i]);
	pool_free(server->pool);
	replier_free(server->replier);
	free(server);
}

/* Moves each port that can stay open to its new index, with its counters, and frees the rest. */
static void keep_fitting_ports(struct server *server, const struct conf *conf)
{
	struct port *kept[MAX_ENTRIES] = { 0 };
	struct line_counters counters[MAX_ENTRIES] = { 0 };

	for (int i = 0; i < MAX_ENTRIES; i++) {
		struct port *port = server->ports[i];
		int index = port ? conf_find(conf, SECTION_PORTS, port->settings.entry.name) : NONE;

		if (index != NONE && port_fits(port, &conf->ports[index])) {
			kept[index] = port;
			counters[index] = *port->counters;
		} else {
			port_free(port);
		}
	}
	memcpy(server->ports, kept, sizeof(kept));
	memcpy(server->host.monitor->ports, counters, sizeof(counters));
}

int server_configure(struct server *server, const struct conf *conf)
{
	int result = 0;

	/* Close first: a new port may want the device or the address of an old one. */
	keep_fitting_ports(server, conf);
	server->conf = conf;
	for (int i = 0; i < conf->port_count; i++) {
		if (!server->ports[i])
			server->ports[i] = port_new(server);
		if (server->ports[i])
			port_configure(server->ports[i], i);
		else
			result = -ENOMEM;
	}
	return result;
}
