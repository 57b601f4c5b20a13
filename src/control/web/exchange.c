#include "exchange.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"

/* For the client to take an answer, or one piece of a stream. */
#define READING_TIME_US (60 * US_PER_S)
#define STREAM_BLOCK_SIZE 16384

static const struct {
	const char *name;
	const char *value;
} standing_headers[] = {
	{ "Content-Security-Policy",
	  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
	  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
	{ "Cross-Origin-Resource-Policy", "same-origin" },
	{ "Referrer-Policy", "same-origin" },
	{ "X-Content-Type-Options", "nosniff" },
	{ "Cache-Control", "no-cache" },
};

const char *exchange_header(const struct exchange *exchange, const char *name)
{
	return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *exchange_parameter(const struct exchange *exchange, const char *name)
{
	const char *value = NULL;

	if (MHD_lookup_connection_value_n(exchange->connection, MHD_GET_ARGUMENT_KIND, name,
	                                  strlen(name), &value, NULL) != MHD_YES)
		return NULL;
	return value ? value : "";
}

bool exchange_answered(const struct exchange *exchange)
{
	return exchange->status != 0;
}

void exchange_await_turn(struct exchange *exchange, step_fn *step)
{
	struct exchange **end = &exchange->turns->first;

	while (*end)
		end = &(*end)->next;
	*end = exchange;
	exchange->next = NULL;
	exchange->step = step;
	exchange->asleep = true;
	client_expect(exchange->client, NEVER);
	MHD_suspend_connection(exchange->connection);
}

void exchange_wake(struct exchange *exchange)
{
	if (!exchange->asleep)
		return;
	exchange->asleep = false;
	client_expect(exchange->client, READING_TIME_US);
	MHD_resume_connection(exchange->connection);
	timer_arm(exchange->turns->timer, clock_now_us());
}

void exchange_close(struct exchange *exchange)
{
	exchange->connection = NULL;
	if (exchange->answer)
		return; /* on_reply() comes back here */
	if (exchange->response)
		MHD_destroy_response(exchange->response);
	json_decref(exchange->memo);
	text_clear(&exchange->piece);
	free(exchange->body);
	free(exchange);
}

static void on_reply(json_t *reply, void *token)
{
	struct exchange *exchange = token;
	answer_fn *answer = exchange->answer;

	exchange->answer = NULL;
	if (exchange->connection)
		answer(exchange, reply);
	else
		exchange_close(exchange);
}

void exchange_call(struct exchange *exchange, struct control *control, const struct door *door,
                   json_t *request, answer_fn *answer)
{
	exchange->answer = answer;
	control_call(control, door, request, on_reply, exchange);
	json_decref(request);
}

void exchange_add_header(struct exchange *exchange, const char *name, const char *value)
{
	if (exchange->response)
		MHD_add_response_header(exchange->response, name, value);
}

/* Without a response, for want of memory, the connection is closed. */
static void respond(struct exchange *exchange, unsigned status, const char *type,
                    struct MHD_Response *response)
{
	exchange->status = status;
	exchange->response = response;
	exchange_add_header(exchange, "Content-Type", type);
	for (size_t i = 0; i < ARRAY_SIZE(standing_headers); i++)
		exchange_add_header(exchange, standing_headers[i].name, standing_headers[i].value);
	exchange_wake(exchange);
}

static struct MHD_Response *response_copying(char *data)
{
	return data ? MHD_create_response_from_buffer(strlen(data), data, MHD_RESPMEM_MUST_COPY)
	            : NULL;
}

void exchange_send_file(struct exchange *exchange, unsigned status, const char *type, void *data,
                        size_t size)
{
	respond(exchange, status, type,
	        MHD_create_response_from_buffer(size, data, MHD_RESPMEM_PERSISTENT));
}

void exchange_send_text(struct exchange *exchange, const char *type, struct text *text)
{
	respond(exchange, MHD_HTTP_OK, type, response_copying(text->failed ? NULL : text->data));
}

void exchange_send_json(struct exchange *exchange, unsigned status, const json_t *json)
{
	char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));

	respond(exchange, status, "application/json", response_copying(text));
	free(text);
}

void exchange_refuse(struct exchange *exchange, unsigned status, const char *code,
                     const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_t *reply = json_pack("{s:b, s:o, s:s}", "ok", false, "error",
	                          json_vsprintf(format, arguments), "code", code);
	va_end(arguments);
	exchange_send_json(exchange, status, reply);
	json_decref(reply);
}

static ssize_t read_stream(void *userdata, uint64_t position, char *buffer, size_t size)
{
	struct exchange *exchange = userdata;
	size_t left = exchange->piece.length - exchange->piece_sent;

	if (exchange->broken)
		return MHD_CONTENT_READER_END_WITH_ERROR;
	if (left == 0 && !exchange->step)
		return MHD_CONTENT_READER_END_OF_STREAM;
	if (left == 0) {
		if (!exchange->asleep)
			exchange_await_turn(exchange, exchange->step);
		return 0;
	}
	if (size > left)
		size = left;
	memcpy(buffer, exchange->piece.data + exchange->piece_sent, size);
	exchange->piece_sent += size;
	return (ssize_t)size;
}

void exchange_stream(struct exchange *exchange, const char *type, const char *piece, step_fn *more)
{
	text_clear(&exchange->piece);
	text_add(&exchange->piece, "%s", piece);
	exchange->broken = exchange->piece.failed;
	exchange->piece_sent = 0;
	exchange->step = more;
	if (exchange_answered(exchange))
		exchange_wake(exchange);
	else
		respond(exchange, MHD_HTTP_OK, type,
		        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK_SIZE,
		                                          read_stream, exchange, NULL));
}

void exchange_break(struct exchange *exchange)
{
	exchange->broken = true;
	exchange_wake(exchange);
}
