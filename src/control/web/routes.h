/* What is served where. docs/web.md describes each route. */
#pragma once

#include "aquad/base/log.h"
#include "assets.h"
#include "exchange.h"
#include "sessions.h"

struct site {
	struct control *control;
	struct sessions sessions;
	struct assets assets;
	struct log_limit sign_in_log;
};

/* Checks where a request comes from, and hands it to its route. */
void route_request(struct exchange *exchange);

void route_call(struct exchange *exchange);
void route_sign_in(struct exchange *exchange);
void route_sign_out(struct exchange *exchange);
void route_history_csv(struct exchange *exchange);
void route_events_csv(struct exchange *exchange);
void route_metrics(struct exchange *exchange);

/* Runs a command with the rights of the request's session, taking over `request`. */
void api_call(struct exchange *exchange, json_t *request, answer_fn *answer);

/* Passes a command's reply on, under the HTTP status that fits it. */
void api_answer(struct exchange *exchange, json_t *reply);
