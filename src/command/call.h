/* What a command's handler works with. Each handler ends its call exactly once, now or later. */
#pragma once

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/command/dispatcher.h"
#include "json.h"

struct passcode_guard {
	int wrong_tries;
	int64_t wrong_us; /* of the last one */
	struct log_limit log;
};

struct dispatcher {
	struct dispatcher_host host;
	int64_t started_us;
	struct passcode_guard guard;
	struct log_limit door_log; /* for what a Modbus master can repeat without end */
};

struct call {
	struct dispatcher *dispatcher;
	struct door door;
	json_t *request;
	reply_fn *reply;
	void *token;
	json_t *result; /* while it waits for the disk */
};

size_t call_arg_count(const struct call *call);

/* NULL when absent. Arguments and options are always strings; a flag's value is "". */
const char *call_arg(const struct call *call, size_t index);
const char *call_option(const struct call *call, const char *name);

const struct conf *call_conf(const struct call *call);
struct pipeline *call_pipeline(const struct call *call);
struct analyzer *call_analyzer(const struct call *call);
struct history *call_history(const struct call *call);

/* Publishes what the caller had done to `subject`. */
#define call_report(call, subject, ...)                                                            \
	events_report((call)->dispatcher->host.events, (call)->door.name, EVENT_COMMAND, subject,  \
	              __VA_ARGS__)

/* These end the call and free it. call_reply() takes over `result`; NULL means out of memory. */
void call_reply(struct call *call, json_t *result);
void call_refuse(struct call *call, const char *format, ...) PRINTF_LIKE(2, 3);
void call_refuse_as(struct call *call, const char *code, const char *text);

/* The same, with `message`, and with `fields` (taken over; may be NULL). */
void call_done(struct call *call, json_t *fields, const char *format, ...) PRINTF_LIKE(3, 4);

json_t *refusal_reply(const char *code, const char *text);

/* The index of the named entry; or NONE, after refusing the call. */
int call_find(struct call *call, enum section section, const char *name);

/* The same for a channel that has a sensor. Of a vote, it says to `verb` the sources. */
int call_find_sensor(struct call *call, const char *name, const char *verb);

/* Each is false after refusing the call. `what` names the number in the refusal. */
bool call_number(struct call *call, const char *text, const char *what, double *number);
bool call_duration(struct call *call, const char *text, int64_t least_us, int64_t most_us,
                   int64_t *duration_us);

/* Whether the request has the passcode, or none is set; false after refusing the call. */
bool call_has_passcode(struct call *call);
