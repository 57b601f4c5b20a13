/*
 * events/ carries what happened to whatever records it.
 * Where events are kept. Each of these is a subscriber's `notify`.
 */
#pragma once

#include "aquad/events/events.h"

/* Logs it with its kind's MESSAGE_ID and the AQUAD_ fields. It takes no userdata. */
void journal_notify(void *unused, const struct event *event);

/* Adds it to the event log of a struct history. */
void event_log_notify(void *history, const struct event *event);
