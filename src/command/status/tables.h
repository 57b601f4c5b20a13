/* Each kind of entry, as a reply shows it. */
#pragma once

#include "aquad/command/status.h"

extern const struct status_table channel_status, input_status, loop_status, relay_status,
	output_status, cleaning_status, bus_status, port_status, module_status;

/* Gives `reply` a member for each table, which maps the entries' names to their fields. */
void status_add_tables(json_t *reply, const struct call *call,
                       const struct status_table *const *tables);
