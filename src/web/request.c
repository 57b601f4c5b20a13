#include "request.h"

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

const char *http_request_header(const struct http_request *request, const char *name)
{
	return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *http_request_parameter(const struct http_request *request, const char *name)
{
	const char *value = NULL;

	if (MHD_lookup_connection_value_n(request->connection, MHD_GET_ARGUMENT_KIND, name,
	                                  strlen(name), &value, NULL) != MHD_YES)
		return NULL;
	return value ? value : "";
}

bool http_request_answered(const struct http_request *request)
{
	return request->status != 0;
}

void http_request_await_turn(struct http_request *request, step_fn *step)
{
	struct http_request **end = &request->turns->first;

	while (*end)
		end = &(*end)->next;
	*end = request;
	request->next = NULL;
	request->step = step;
	request->asleep = true;
	http_client_expect(request->client, NEVER);
	MHD_suspend_connection(request->connection);
}

void http_request_wake(struct http_request *request)
{
	if (!request->asleep)
		return;
	request->asleep = false;
	http_client_expect(request->client, READING_TIME_US);
	MHD_resume_connection(request->connection);
	timer_arm(request->turns->timer, clock_now_us());
}

void http_request_close(struct http_request *request)
{
	request->connection = NULL;
	if (request->answer)
		return; /* on_reply() comes back here */
	if (request->response)
		MHD_destroy_response(request->response);
	json_decref(request->memo);
	text_clear(&request->piece);
	free(request->body);
	free(request);
}

static void on_reply(json_t *reply, void *token)
{
	struct http_request *request = token;
	answer_fn *answer = request->answer;

	request->answer = NULL;
	if (request->connection)
		answer(request, reply);
	else
		http_request_close(request);
}

void http_request_call(struct http_request *request, struct dispatcher *dispatcher,
                       const struct door *door, json_t *command, answer_fn *answer)
{
	request->answer = answer;
	dispatcher_call(dispatcher, door, command, on_reply, request);
	json_decref(command);
}

void http_request_add_header(struct http_request *request, const char *name, const char *value)
{
	if (request->response)
		MHD_add_response_header(request->response, name, value);
}

/* Without a response, for want of memory, the connection is closed. */
static void respond(struct http_request *request, unsigned status, const char *type,
                    struct MHD_Response *response)
{
	request->status = status;
	request->response = response;
	http_request_add_header(request, "Content-Type", type);
	for (size_t i = 0; i < ARRAY_SIZE(standing_headers); i++)
		http_request_add_header(request, standing_headers[i].name,
		                        standing_headers[i].value);
	http_request_wake(request);
}

static struct MHD_Response *response_copying(char *data)
{
	return data ? MHD_create_response_from_buffer(strlen(data), data, MHD_RESPMEM_MUST_COPY)
	            : NULL;
}

void http_request_send_file(struct http_request *request, unsigned status, const char *type,
                            void *data, size_t size)
{
	respond(request, status, type,
	        MHD_create_response_from_buffer(size, data, MHD_RESPMEM_PERSISTENT));
}

void http_request_send_text(struct http_request *request, const char *type, struct text *text)
{
	respond(request, MHD_HTTP_OK, type, response_copying(text->failed ? NULL : text->data));
}

void http_request_send_json(struct http_request *request, unsigned status, const json_t *json)
{
	char *text = json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15));

	respond(request, status, "application/json", response_copying(text));
	free(text);
}

void http_request_refuse(struct http_request *request, unsigned status, const char *code,
                         const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_t *reply = json_pack("{s:b, s:o, s:s}", "ok", false, "error",
	                          json_vsprintf(format, arguments), "code", code);
	va_end(arguments);
	http_request_send_json(request, status, reply);
	json_decref(reply);
}

static ssize_t read_stream(void *userdata, uint64_t position, char *buffer, size_t size)
{
	struct http_request *request = userdata;
	size_t left = request->piece.length - request->piece_sent;

	if (request->broken)
		return MHD_CONTENT_READER_END_WITH_ERROR;
	if (left == 0 && !request->step)
		return MHD_CONTENT_READER_END_OF_STREAM;
	if (left == 0) {
		if (!request->asleep)
			http_request_await_turn(request, request->step);
		return 0;
	}
	if (size > left)
		size = left;
	memcpy(buffer, request->piece.data + request->piece_sent, size);
	request->piece_sent += size;
	return (ssize_t)size;
}

/*
 * libmicrohttpd 0.9.75 sends the last chunk of a stream even for HEAD, where the client takes it
 * for the start of the next answer. So HEAD gets no chunks: a stream of one piece gives its length,
 * and a longer one, whose length is not known, closes the connection.
 */
static struct MHD_Response *response_streaming(struct http_request *request)
{
	bool head = strcmp(request->method, MHD_HTTP_METHOD_HEAD) == 0;
	uint64_t size = head && !request->step ? request->piece.length : MHD_SIZE_UNKNOWN;
	struct MHD_Response *response = MHD_create_response_from_callback(
		size, STREAM_BLOCK_SIZE, read_stream, request, NULL);

	if (response && head && request->step)
		MHD_set_response_options(response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
	return response;
}

void http_request_stream(struct http_request *request, const char *type, const char *piece,
                         step_fn *more)
{
	text_clear(&request->piece);
	text_add(&request->piece, "%s", piece);
	request->broken = request->piece.failed;
	request->piece_sent = 0;
	request->step = more;
	if (http_request_answered(request))
		http_request_wake(request);
	else
		respond(request, MHD_HTTP_OK, type, response_streaming(request));
}

void http_request_break(struct http_request *request)
{
	request->broken = true;
	http_request_wake(request);
}
