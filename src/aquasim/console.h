/* Commands on standard input. Each line is answered by one: "ok ..." or "error: ...". */
#pragma once

#include "plant.h"

/* Start it zeroed, but for `plant`. */
struct console {
	struct plant *plant;
	sd_event_source *source;
	size_t length; /* of the line so far, which may be more than fits */
	char line[1024];
};

/* The end of the input ends nothing else. */
void console_open(struct console *console);
void console_close(struct console *console);
