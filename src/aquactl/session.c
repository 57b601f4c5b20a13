#include "session.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"
#include "build_config.h"

#define WAITING_MS 200
#define PEEK_TIMEOUT_S 3

/* Enough for a date in milliseconds, and few enough that 8.3 prints as 8.3. */
#define DIGITS JSON_REAL_PRECISION(15)

static const char *option_or_variable(const struct line *line, const char *option,
                                      const char *variable, const char *otherwise)
{
	const char *value = line_option(line, option);

	if (value)
		return value;
	value = getenv(variable);
	return value && *value ? value : otherwise;
}

void session_start(struct session *session)
{
	const struct line *line = &session->line;

	session->json = line_option(line, "json") != NULL;
	session->link.fd = -1;
	session->link.path = option_or_variable(line, "socket", "AQUAD_SOCKET", AQUAD_SOCKET_PATH);
	copy_text(session->passcode, sizeof(session->passcode),
	          option_or_variable(line, "passcode", "AQUAD_PASSCODE", ""));
}

json_t *request_new(const char *command)
{
	return allocated(json_pack("{s:s, s:[], s:{}}", "command", command, "args", "options"));
}

void request_add_arg(json_t *request, const char *text)
{
	json_array_append_new(json_object_get(request, "args"), allocated(json_string(text)));
}

void request_set_option(json_t *request, const char *name, const char *value)
{
	json_t *options = json_object_get(request, "options");

	if (value)
		json_object_set_new(options, name, allocated(json_string(value)));
	else
		json_object_del(options, name);
}

json_t *session_request(const struct session *session)
{
	json_t *request = request_new(session->line.command);
	const char *name;
	json_t *value;

	json_array_extend(json_object_get(request, "args"), session->line.args);
	json_object_foreach(session->line.options, name, value)
		if (!list_has(COMMON_OPTIONS " watch yes", name))
			request_set_option(request, name, json_string_value(value));
	return request;
}

static bool send_request(struct session *session, const json_t *request, struct refusal *why)
{
	struct refusal cause;
	int r = link_send(&session->link, request, &cause);
	const char *advice = "";

	if (r == -ENOENT || r == -ECONNREFUSED)
		advice = " See `systemctl status aquad`, or name another socket with --socket.";
	if (r == -EACCES || r == -EPERM)
		advice = " Use sudo, or join the group aquad.";
	return r == 0 || refuse(why, "%s%s", cause.text, advice);
}

/* The whole reply; or NULL, with the cause. */
static json_t *exchange(struct session *session, json_t *request, struct refusal *why)
{
	int64_t deadline_us = clock_now_us() + session->timeout_s * US_PER_S;
	json_t *reply = NULL;

	if (*session->passcode)
		json_object_set_new(request, "passcode", json_string(session->passcode));
	if (!send_request(session, request, why))
		return NULL;
	while (link_receive(&session->link, WAITING_MS, &reply, why) == LINK_WAITING) {
		if (clock_now_us() > deadline_us) {
			link_close(&session->link);
			refuse(why, "aquad did not answer within %d s.", session->timeout_s);
			break;
		}
		if (session->waiting)
			session->waiting(session);
	}
	if (session->waiting)
		progress_clear();
	return reply;
}

static json_t *take_result(json_t *reply)
{
	json_t *result = json_incref(json_object_get(reply, "result"));

	json_decref(reply);
	return result ? result : allocated(json_object());
}

static void report(struct session *session, enum exit_status status, const json_t *reply)
{
	session->exit_status = (int)status;
	if (session->json)
		print_json(reply);
	fflush(stdout);
	progress_clear();
	fputs("aquactl: ", stderr);
	print_styled(stderr, PLAIN, field_text(reply, "error"));
	fputc('\n', stderr);
}

json_t *failure_new(enum exit_status status, const char *text)
{
	const char *code = status == EXIT_USAGE ? "usage" : "refused";
	json_t *error = json_string(text);
	char ascii[2 * SENTENCE_SIZE];

	/* What the user typed may be any bytes, and JSON takes only UTF-8. */
	if (!error) {
		copy_text(ascii, sizeof(ascii), text);
		for (char *c = ascii; *c; c++)
			if (*c & 0x80)
				*c = '?';
		error = json_string(ascii);
	}
	return allocated(json_pack("{s:b, s:o, s:s}", "ok", false, "error", error, "code",
	                           status == EXIT_UNREACHABLE ? "unreachable" : code));
}

void session_fail(struct session *session, enum exit_status status, const char *format, ...)
{
	char text[2 * SENTENCE_SIZE];
	va_list arguments;
	json_t *failure;

	va_start(arguments, format);
	vprint_text(text, sizeof(text), format, arguments);
	va_end(arguments);
	failure = failure_new(status, text);
	report(session, status, failure);
	json_decref(failure);
}

static bool wants_passcode(const struct session *session, const json_t *reply)
{
	return field_is(reply, "code", "passcode") && !*session->passcode && terminal_can_ask();
}

json_t *session_ask(struct session *session, json_t *request)
{
	struct refusal why;
	json_t *reply = exchange(session, request, &why);

	if (wants_passcode(session, reply)) {
		json_decref(reply);
		if (!terminal_ask("Passcode: ", true, session->passcode,
		                  sizeof(session->passcode))) {
			session_fail(session, interrupted() ? EXIT_INTERRUPTED : EXIT_REFUSED,
			             "Nothing was changed.");
			return NULL;
		}
		reply = exchange(session, request, &why);
	}
	if (field_flag(reply, "ok"))
		return take_result(reply);
	if (reply)
		report(session, interrupted() ? EXIT_INTERRUPTED : EXIT_REFUSED, reply);
	else
		session_fail(session, EXIT_UNREACHABLE, "%s", why.text);
	json_decref(reply);
	return NULL;
}

json_t *session_try(struct session *session, json_t *request, struct refusal *why)
{
	json_t *reply = exchange(session, request, why);

	json_decref(request);
	if (field_flag(reply, "ok"))
		return take_result(reply);
	if (reply)
		refuse(why, "%s", field_text(reply, "error"));
	json_decref(reply);
	return NULL;
}

json_t *session_peek(const struct session *session, json_t *request, struct refusal *why)
{
	struct session aside = *session;
	struct refusal unheard;
	json_t *result;

	aside.link = (struct link){ .path = session->link.path, .fd = -1 };
	aside.timeout_s = PEEK_TIMEOUT_S;
	aside.waiting = NULL;
	result = session_try(&aside, request, why ? why : &unheard);
	link_close(&aside.link);
	return result;
}

void session_run(struct session *session, json_t *request, show_fn *show)
{
	json_t *result = session_ask(session, request);

	if (result && session->json)
		print_json(result);
	else if (result)
		show(session, result);
	json_decref(result);
	json_decref(request);
}

bool session_number_option(struct session *session, const char *name, int min, int max, int *number)
{
	const char *text = line_option(&session->line, name);
	double value;

	if (!text)
		return true;
	if (!number_parse(text, &value) || value != floor(value) || value < min || value > max) {
		session_fail(session, EXIT_USAGE, "--%s takes a whole number from %d to %d.", name,
		             min, max);
		return false;
	}
	*number = (int)value;
	return true;
}

void print_json(const json_t *value)
{
	json_dumpf(value, stdout, JSON_INDENT(2) | DIGITS);
	putchar('\n');
}

void print_json_compact(const json_t *value)
{
	json_dumpf(value, stdout, JSON_COMPACT | JSON_ENCODE_ANY | DIGITS);
}

static bool holds_warning(const json_t *result, const char *line)
{
	const json_t *warnings = json_object_get(result, "warnings");

	for (size_t i = 0; json_is_string(json_array_get(warnings, i)); i++)
		if (strstr(line, json_string_value(json_array_get(warnings, i))))
			return true;
	return false;
}

void show_message(const struct session *session, json_t *result)
{
	char *message = allocated(strdup(field_text(result, "message")));

	for (char *rest = message; rest;) {
		const char *line = strsep(&rest, "\n");

		print_wrapped(stdout, holds_warning(result, line) ? CAUTION : PLAIN, line, 0);
		putchar('\n');
	}
	free(message);
}
