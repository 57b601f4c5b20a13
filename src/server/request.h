/* Checks a request against a unit's map, and works out the answer. No I/O. */
#pragma once

#include "map.h"

struct answer {
	enum exception exception;
	bool composed; /* `frame` is the reply; otherwise libmodbus makes it from `window` */
	union {
		struct window window;
		struct frame frame;
	};
};

bool request_is_write(const struct frame *request);

/* `actions` may be NULL unless it is a write. They count only if there is no exception. */
void request_answer(const struct view *view, const struct frame *request, struct answer *answer,
                    struct write_actions *actions);
