/* One run of aquactl: its command line, its connection, and how it ends. */
#pragma once

#include "aquad/client/link.h"
#include "aquad/config/conf.h"
#include "line.h"
#include "result.h"
#include "terminal.h"

enum exit_status {
	EXIT_REFUSED = 1,
	EXIT_USAGE = 2,
	EXIT_UNREACHABLE = 3,
	EXIT_INTERRUPTED = 130,
};

struct session {
	struct line line;
	struct link link;
	bool json;
	char passcode[4 * PASSCODE_SIZE]; /* so that one too long is not cut to a right one */
	int timeout_s;
	int exit_status;

	/* Optional: called five times a second while a reply is awaited. It then handles Ctrl-C. */
	void (*waiting)(struct session *session);
};

/* Takes the socket and passcode from the line, which must be parsed, or from the environment. */
void session_start(struct session *session);

/* A request with no arguments or options yet. */
json_t *request_new(const char *command);
void request_add_arg(json_t *request, const char *text);

/* NULL removes the option. */
void request_set_option(json_t *request, const char *name, const char *value);

/* The request that the command line spells out. */
json_t *session_request(const struct session *session);

/* Returns the result; or NULL, having told the user why. It asks for the passcode if need be. */
json_t *session_ask(struct session *session, json_t *request);

/*
 * The same, but it takes over `request` and tells the user nothing: with NULL, the cause is in
 * `why`, and the link is closed unless aquad refused.
 */
json_t *session_try(struct session *session, json_t *request, struct refusal *why);

/* Likewise for a brief question on a connection of its own. `why` may be NULL. */
json_t *session_peek(const struct session *session, json_t *request, struct refusal *why);

typedef void show_fn(const struct session *session, json_t *result);

/* Asks, and prints the result as JSON or through `show`. It takes over `request`. */
void session_run(struct session *session, json_t *request, show_fn *show);

/* A failure of aquactl's own, in the shape of the daemon's refusals. */
json_t *failure_new(enum exit_status status, const char *text);

void session_fail(struct session *session, enum exit_status status, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* A whole number from an option, which keeps `*number` if absent. False, having failed. */
bool session_number_option(struct session *session, const char *name, int min, int max,
                           int *number);

/* Indented, or compact with no newline. */
void print_json(const json_t *value);
void print_json_compact(const json_t *value);

void show_message(const struct session *session, json_t *result);
