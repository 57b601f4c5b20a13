/* The commands, once. Every door leads here, and every change is checked, saved, applied, logged.
 */
#pragma once

#include <jansson.h>
#include <systemd/sd-event.h>

#include "aquad/config/conf.h"

struct control;

struct door {
	char name[SENTENCE_SIZE / 2]; /* for the log: "aquactl (uid 1000)", "web (192.168.1.7)" */
	bool authorised;              /* the door has checked the passcode itself */
	bool read_only;               /* refuse whatever changes anything */
};

/* `reply` is borrowed. */
typedef void control_reply_fn(json_t *reply, void *token);

/*
 * Runs one request, as docs/control-protocol.md describes. `reply` is called exactly once: before
 * the return, or later on the loop, and at the latest when control stops, before any door closes.
 */
void control_call(struct control *control, const struct door *door, json_t *request,
                  control_reply_fn *reply, void *token);

/* Wrong tries through all doors share one growing delay, during which every try is refused. */
bool control_check_passcode(struct control *control, const char *passcode, struct refusal *why);

/* The running config; it lasts until the next change. */
const struct conf *control_conf(const struct control *control);
