/*
 * One request and its answer. Its connection sleeps from the request's last byte until there is
 * something to send, so a step may answer at once, or much later.
 */
#pragma once

#include <microhttpd.h>

#include "aquad/base/text.h"
#include "aquad/control/control.h"
#include "clients.h"

#define BODY_LIMIT 16384

struct exchange;
struct site;

typedef void step_fn(struct exchange *exchange);
typedef void answer_fn(struct exchange *exchange, json_t *reply);

/* The exchanges that wait for their next step. They take turns, one to a pass of the loop. */
struct turns {
	struct exchange *first;
	sd_event_source *timer; /* armed whenever there is work for the server */
};

struct exchange {
	struct site *site;
	const char *method;
	const char *path;
	char *body;
	size_t body_size;
	json_t *memo; /* kept from one step to the next, and released with the exchange */

	/* The rest is for http.c and exchange.c. */
	struct MHD_Connection *connection; /* NULL once it has closed */
	struct client *client;
	struct turns *turns;
	struct exchange *next;
	step_fn *step;
	answer_fn *answer; /* set while a command runs */
	bool asleep;
	unsigned status; /* 0 until answered */
	struct MHD_Response *response;
	struct text piece; /* of a stream */
	size_t piece_sent;
	bool broken;
};

/* NULL when absent. A parameter with no value is "". */
const char *exchange_header(const struct exchange *exchange, const char *name);
const char *exchange_parameter(const struct exchange *exchange, const char *name);

bool exchange_answered(const struct exchange *exchange);

/* Runs a command, taking over `request`. `answer` is skipped if the server closes first. */
void exchange_call(struct exchange *exchange, struct control *control, const struct door *door,
                   json_t *request, answer_fn *answer);

/* Each of these answers the request. The first borrows `data`, which must outlast the server. */
void exchange_send_file(struct exchange *exchange, unsigned status, const char *type, void *data,
                        size_t size);
void exchange_send_text(struct exchange *exchange, const char *type, struct text *text);
void exchange_send_json(struct exchange *exchange, unsigned status, const json_t *json);
void exchange_refuse(struct exchange *exchange, unsigned status, const char *code,
                     const char *format, ...) PRINTF_LIKE(4, 5);

/* Sends one piece of a long answer. Once it has left, `more` is due; NULL makes it the last. */
void exchange_stream(struct exchange *exchange, const char *type, const char *piece, step_fn *more);

/* Ends a stream so that the client knows it to be incomplete. */
void exchange_break(struct exchange *exchange);

/* After the answer, in the same step. */
void exchange_add_header(struct exchange *exchange, const char *name, const char *value);

/* For http.c. */
void exchange_await_turn(struct exchange *exchange, step_fn *step);
void exchange_wake(struct exchange *exchange);
void exchange_close(struct exchange *exchange);
