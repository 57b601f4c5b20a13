/*
 * events/ carries what happened to whatever records it.
 * What happened is published once, and each subscriber keeps it in its own way.
 */
#pragma once

#include "aquad/core/analyzer.h"

#define DOOR_SIZE (SENTENCE_SIZE / 2)
#define EVENT_TEXT_SIZE 1024

enum severity { SEVERITY_INFO, SEVERITY_NOTICE, SEVERITY_WARNING, SEVERITY_ERROR };

/* Its texts are borrowed: a subscriber copies what it keeps. */
struct event {
	enum event_kind kind;
	enum severity severity;
	const char *subject; /* an entry's name, a setting's path, or "state" */
	const char *text;
	const char *door;      /* who asked for it; NULL if nobody did */
	const char *old_value; /* of a stored change; else both are NULL */
	const char *new_value;
	const struct alarm *alarm; /* of an EVENT_ALARM, as the change left it; else NULL */
	enum alarm_change change;
};

/* The text, with the door if there is one: "released, through aquactl (uid 0)". */
void event_describe(const struct event *event, char text[EVENT_TEXT_SIZE]);

struct subscriber {
	/* On the loop, perhaps inside a step of the analyzer: it must not wait, step or publish. */
	void (*notify)(void *userdata, const struct event *event);
	void *userdata;
	struct subscriber *next; /* private */
};

/* Start it zeroed. It owns nothing. */
struct events {
	struct subscriber *first;
};

/* `subscriber` is borrowed until the last event has been published. */
void events_subscribe(struct events *events, struct subscriber *subscriber);

/* Every subscriber has been told on return, in the order in which they subscribed. */
void events_publish(const struct events *events, const struct event *event);

/* Publishes an event with the usual severity of its kind. `door` may be NULL. */
void events_report(const struct events *events, const char *door, enum event_kind kind,
                   const char *subject, const char *format, ...) PRINTF_LIKE(5, 6);

struct alarm_news {
	enum alarm_change change;
	const struct alarm *alarm;
	const char *door;    /* or NULL */
	int64_t duration_us; /* of a shelving */
	bool fahrenheit;
};

/* The same for a change of an alarm. Its text begins with the alarm's name. */
void events_report_alarm(const struct events *events, const struct alarm_news *news);

/* The same for a stored change. Its text is "`what`: `old` -> `new`"; `what` may be empty. */
void events_report_change(const struct events *events, const char *door, enum event_kind kind,
                          const char *subject, const char *what, const char *old, const char *new);
