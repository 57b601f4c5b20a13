/* What a request can see: the plant, through one unit. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"
#include "aquad/modbus/monitor.h"

struct view {
	const struct conf *conf;
	const struct analyzer *analyzer;
	const struct monitor *monitor;
	const struct conf_unit *unit;
	int port; /* the one that the request came by */
};

/* The config's index for a slot of one of the unit's lists; NONE past its end. */
int view_index(const struct index_list *list, int slot);

/* A slot that the unit lacks gives a disabled channel. */
const struct channel_state *view_channel(const struct view *view, int slot);
