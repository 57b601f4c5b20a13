/* How the program starts control, and what it lends it. */
#pragma once

#include "aquad/command/dispatcher.h"
#include "aquad/modbus/monitor.h"
#include "aquad/sensors/probe_info.h"
#include "aquad/server/write_action.h"
#include "aquad/store/history.h"

/* Checks what only the probes and the hardware know, and fills in what the probes imply. */
typedef void conf_check_fn(void *userdata, struct conf *conf, struct report *report);

struct control_host {
	struct analyzer *analyzer;
	struct worker *worker;
	struct history *history;
	struct monitor *monitor;
	void *userdata;

	/* A reading of the config file begins, and ends: applied or refused. */
	void (*loading)(void *userdata, struct report *report);
	void (*loaded)(void *userdata);
	conf_check_fn *check;

	/* Everything but the analyzer takes up `conf`, which lasts until the next call. */
	int (*apply)(void *userdata, const struct conf *conf);

	/* Steps the analyzer, drives the hardware, and calls control_notice(). */
	void (*step)(void *userdata);

	void (*zero)(void *userdata, int channel, zero_done_fn *done, void *token);
	void (*scan)(void *userdata, int bus, int address, scan_done_fn *done, void *token);
	bool (*probe)(void *userdata, size_t index, struct probe_info *info);
	const char *(*web_trouble)(void *userdata);
};

/* NULL only when out of memory. */
struct control *control_new(sd_event *event_loop, const struct control_host *host);

/*
 * Reads the config and the stored state, opens the control socket, and applies it all. Logs what
 * goes wrong. Returns 0, -EINVAL for what only a person can mend, or another negative errno.
 */
int control_start(struct control *control, const char *conf_path);

/* Reads the config file again, after the changes that are waiting. */
void control_reload(struct control *control);

/* Finishes what is being saved, and refuses every change from then on. */
void control_stop(struct control *control);

/* The host's zeroes and scans have ended before this. Takes NULL. */
void control_free(struct control *control);

/* After each step of the analyzer: a latch may have tripped, or a calibration step ended. */
void control_notice(struct control *control);

/* An event_fn and an write_actions_fn, once given the control. */
void control_event(struct control *control, enum event_kind kind, const char *subject,
                   const char *text);
void control_write(struct control *control, const char *door, const struct write_action *actions,
                   size_t count, write_done_fn *done, void *token);
