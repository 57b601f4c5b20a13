/* One piece of hardware behind an output. No call waits: what could block is left pending. */
#pragma once

#include <systemd/sd-event.h>

#include "settings.h"

enum hw_result { HW_DONE, HW_PENDING, HW_FAILED };

/* `wake` is called when something pending has ended. With no loop, only poll() finds that out. */
struct hw_host {
	sd_event *event_loop;
	void (*wake)(void *userdata);
	void *userdata;
};

/* The start of each back end's own struct. */
struct hw_backend {
	char identity[2 * NAME_SIZE]; /* once found: the same by whichever address */
	struct refusal why;           /* after HW_FAILED */
	struct refusal warning;       /* for the log, which empties it */
};

/* While a call is pending, only poll(), suits() and free() may follow. */
struct hw_backend_ops {
	/* NULL when out of memory or threads. */
	struct hw_backend *(*create)(const struct hw_host *host);

	/* Drives nothing. It comes first, and again after each failure. */
	enum hw_result (*find)(struct hw_backend *backend,
	                       const struct hw_output_settings *settings);

	enum hw_result (*drive)(struct hw_backend *backend,
	                        const struct hw_output_settings *settings, double level);

	/* What has become of the pending call. NULL if none ever is. */
	enum hw_result (*poll)(struct hw_backend *backend);

	/* Whether the hardware, as it was last seen, can do this. NULL if it always can. */
	bool (*suits)(const struct hw_backend *backend, const struct hw_output_settings *settings,
	              struct refusal *why);

	/* With a call pending, this is only for a process that is about to end. */
	void (*free)(struct hw_backend *backend);
};

extern const struct hw_backend_ops pin_backend_ops;
extern const struct hw_backend_ops dac_backend_ops;
