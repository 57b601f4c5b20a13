/*
 * server/ answers Modbus masters from the register maps.
 * The Modbus server: every port, and the units behind them.
 */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"
#include "aquad/modbus/monitor.h"
#include "aquad/server/write_action.h"

struct server_host {
	const struct analyzer *analyzer;
	struct monitor *monitor;
	write_actions_fn *write;
	void *userdata;
};

struct server;

/* Copies `host`, and opens nothing yet. NULL when out of memory. */
struct server *server_new(sd_event *event_loop, const struct server_host *host);

/* Every write has been answered before this is called. */
void server_free(struct server *server);

/*
 * `conf` lasts until the next call, which never comes from inside `write`. A port that did not
 * change keeps its clients. One that cannot be opened is a fault in the monitor, and is retried.
 */
int server_configure(struct server *server, const struct conf *conf);
