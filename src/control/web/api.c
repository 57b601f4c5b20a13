/* Commands over HTTP, and signing in for those that change something. */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "routes.h"

#define JSON_TYPE "application/json"

static struct sessions *current_sessions(const struct exchange *exchange)
{
	struct site *site = exchange->site;

	sessions_follow_passcode(&site->sessions, control_conf(site->control)->top.passcode);
	return &site->sessions;
}

/* A header and no cookie: a browser adds a cookie unasked, and shows it to the host's other ports.
 */
static struct session *session_of(const struct exchange *exchange)
{
	return sessions_find(current_sessions(exchange),
	                     exchange_header(exchange, "Aquad-Session"));
}

static const char *access_of(const struct exchange *exchange)
{
	if (session_of(exchange))
		return "signed-in";
	return sessions_possible(current_sessions(exchange)) ? "signed-out" : "read-only";
}

static void refuse_change(struct exchange *exchange)
{
	if (sessions_possible(current_sessions(exchange)))
		exchange_refuse(exchange, MHD_HTTP_FORBIDDEN, "passcode", "Sign in first.");
	else
		exchange_refuse(exchange, MHD_HTTP_FORBIDDEN, "read_only",
		                "The panel is read-only until aquad has a passcode of %d or more "
		                "characters.",
		                MIN_PASSCODE_CHARACTERS);
}

static bool member_is(const json_t *object, const char *key, const char *word)
{
	const char *value = json_string_value(json_object_get(object, key));

	return value && strcasecmp(value, word) == 0;
}

void api_answer(struct exchange *exchange, json_t *reply)
{
	if (json_is_true(json_object_get(reply, "ok")))
		exchange_send_json(exchange, MHD_HTTP_OK, reply);
	else if (member_is(reply, "code", "read_only"))
		refuse_change(exchange);
	else
		exchange_send_json(exchange, MHD_HTTP_UNPROCESSABLE_CONTENT, reply);
	exchange_add_header(exchange, "Aquad-Access", access_of(exchange));
}

void api_call(struct exchange *exchange, json_t *request, answer_fn *answer)
{
	bool signed_in = session_of(exchange) != NULL;
	struct door door = { .authorised = signed_in, .read_only = !signed_in };

	snprintf(door.name, sizeof(door.name), "web (%s)", exchange->client->host);
	exchange_call(exchange, exchange->site->control, &door, request, answer);
}

/* NULL after refusing the request. A form on another site cannot send this content type. */
static json_t *parse_body(struct exchange *exchange)
{
	const char *type = exchange_header(exchange, "Content-Type");

	if (!type || strcspn(type, "; ") != strlen(JSON_TYPE) ||
	    strncasecmp(type, JSON_TYPE, strlen(JSON_TYPE)) != 0) {
		exchange_refuse(exchange, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "refused",
		                "Send Content-Type: " JSON_TYPE ".");
		return NULL;
	}

	json_t *body = json_loadb(exchange->body, exchange->body_size, 0, NULL);

	if (json_is_object(body))
		return body;
	json_decref(body);
	exchange_refuse(exchange, MHD_HTTP_BAD_REQUEST, "refused",
	                "The body must be one JSON object, in UTF-8.");
	return NULL;
}

void route_call(struct exchange *exchange)
{
	json_t *request = parse_body(exchange);

	if (!request)
		return;
	if (member_is(request, "command", "backup") && !session_of(exchange)) {
		json_decref(request);
		refuse_change(exchange);
		return;
	}
	json_object_del(request, "passcode");
	api_call(exchange, request, api_answer);
}

static void send_result(struct exchange *exchange, json_t *result)
{
	json_t *reply = json_pack("{s:b, s:o}", "ok", true, "result", result);

	exchange_send_json(exchange, MHD_HTTP_OK, reply);
	json_decref(reply);
}

static void open_session(struct exchange *exchange)
{
	const struct session *session = sessions_open(current_sessions(exchange));

	if (!session) {
		exchange_refuse(exchange, MHD_HTTP_SERVICE_UNAVAILABLE, "refused",
		                "The kernel has no random numbers yet. Try again in a minute.");
		return;
	}
	if (log_limit_allows(&exchange->site->sign_in_log))
		log_info("web (%s): signed in", exchange->client->host);
	send_result(exchange, json_pack("{s:s}", "session", session->token));
}

void route_sign_in(struct exchange *exchange)
{
	json_t *body = parse_body(exchange);
	const char *passcode = json_string_value(json_object_get(body, "passcode"));
	struct refusal why;

	if (!body)
		return;
	/* A short passcode is never tried, so the network cannot be used to guess it. */
	if (!sessions_possible(current_sessions(exchange)))
		refuse_change(exchange);
	else if (!passcode)
		exchange_refuse(exchange, MHD_HTTP_BAD_REQUEST, "refused",
		                "Give \"passcode\" as a string.");
	else if (!control_check_passcode(exchange->site->control, passcode, &why))
		exchange_refuse(exchange, MHD_HTTP_FORBIDDEN, "passcode", "%s", why.text);
	else
		open_session(exchange);
	json_decref(body);
}

void route_sign_out(struct exchange *exchange)
{
	struct session *session = session_of(exchange);

	if (session)
		session_end(session);
	send_result(exchange, json_object());
}
