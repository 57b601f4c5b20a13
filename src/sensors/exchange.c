#include "exchange.h"

#include <stdio.h>
#include <string.h>

#include "aquad/modbus/words.h"

#define WRITE_REPLY_SIZE 5

static bool is_line(const struct exchange *exchange)
{
	return exchange->request.command[0] != '\0';
}

bool request_writes(const struct request *request)
{
	uint8_t function = request->frame.pdu[0];

	return function == FUNCTION_WRITE_REGISTER || function == FUNCTION_WRITE_REGISTERS;
}

void exchange_open(struct exchange *exchange, const struct request *request, enum framing framing,
                   bool echo)
{
	uint16_t transaction = exchange->request.frame.transaction + 1;

	exchange->request = *request;
	exchange->request.frame.transaction = transaction;
	exchange->reply = (struct reply){ REPLY_MISSING, .text = (const char *)exchange->heard };
	exchange->framing = framing;
	exchange->misfits = 0;
	exchange->heard_size = 0;
	exchange->heard[0] = '\0';
	deframer_await_reply(&exchange->deframer, framing, &exchange->request.frame);

	if (is_line(exchange)) {
		exchange->wire_size = strlen(request->command);
		memcpy(exchange->wire, request->command, exchange->wire_size);
		return;
	}
	exchange->wire_size = frame_encode(&exchange->request.frame, framing, exchange->wire);
	if (echo || exchange->echoes)
		deframer_expect_echo(&exchange->deframer, exchange->wire, exchange->wire_size);
}

static bool reply_fits(const struct request *request, const struct frame *reply)
{
	const struct frame *asked = &request->frame;

	if (reply->pdu[0] & EXCEPTION_FLAG)
		return reply->size == 2;
	if (request_writes(request))
		return reply->size == WRITE_REPLY_SIZE &&
		       memcmp(reply->pdu, asked->pdu, WRITE_REPLY_SIZE) == 0;
	if (reply->size < 2)
		return false;
	if (request->any_length)
		return reply->size % 2 == 0;
	if (reply->size != pdu_reply_size(reply->pdu, reply->size))
		return false;
	return asked->pdu[0] == FUNCTION_REPORT_ID || reply->pdu[1] == 2 * word_get(asked->pdu + 3);
}

static bool find_frame(struct exchange *exchange, const uint8_t *bytes, size_t size)
{
	struct reply *reply = &exchange->reply;

	for (size_t at = 0; at < size;) {
		at += deframer_feed(&exchange->deframer, bytes + at, size - at);
		while (deframer_next(&exchange->deframer, &reply->frame)) {
			if (reply_fits(&exchange->request, &reply->frame))
				return true;
			exchange->misfits++;
		}
	}
	return false;
}

static void keep(struct exchange *exchange, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size && exchange->heard_size < HEARD_SIZE; i++) {
		/* A NUL from the line must not hide the text behind it. */
		bool hides = is_line(exchange) && bytes[i] == '\0';

		exchange->heard[exchange->heard_size++] = hides ? UINT8_MAX : bytes[i];
	}
	exchange->heard[exchange->heard_size] = '\0';
}

bool exchange_hear(struct exchange *exchange, const uint8_t *bytes, size_t size)
{
	const struct request *request = &exchange->request;
	struct reply *reply = &exchange->reply;

	keep(exchange, bytes, size);
	if (is_line(exchange) ? !request->is_whole || !request->is_whole(reply->text)
	                      : !find_frame(exchange, bytes, size))
		return false;
	reply->kind = reply->frame.pdu[0] & EXCEPTION_FLAG ? REPLY_EXCEPTION : REPLY_GOOD;
	return true;
}

/* How much of what was heard, up to the end of the request's echo; 0 without one. */
static size_t echo_end(const struct exchange *exchange)
{
	const uint8_t *echo =
		memmem(exchange->heard, exchange->heard_size, exchange->wire, exchange->wire_size);

	return echo ? (size_t)(echo - exchange->heard) + exchange->wire_size : 0;
}

/* Whether the bytes open with the request's address and function, as its reply would. */
static bool opens_like_reply(const struct exchange *exchange, size_t at)
{
	size_t head = exchange->framing == FRAMING_ASCII ? strlen(":0104") : 2;

	return !is_line(exchange) && exchange->heard_size - at >= head &&
	       memcmp(exchange->heard + at, exchange->wire, head) == 0;
}

static void explain_timeout(struct exchange *exchange)
{
	struct reply *reply = &exchange->reply;
	size_t at = echo_end(exchange);

	if (at == exchange->heard_size) {
		reply->cause =
			reply->chatter
				? "no reply in time, but late or stray bytes: try a longer timeout"
				: "no reply";
	} else if (exchange->misfits > 0 && at == 0) {
		reply->cause = "its reply does not fit the request";
	} else if (opens_like_reply(exchange, at)) {
		reply->kind = REPLY_GARBLED;
		reply->cause = "its reply is garbled or cut short";
	} else {
		reply->cause = "only noise, or another device, is heard: check baud and parity";
	}
}

const struct reply *exchange_end(struct exchange *exchange, bool chatter)
{
	struct reply *reply = &exchange->reply;

	reply->chatter = chatter;
	if (is_line(exchange) && !exchange->request.is_whole)
		reply->kind = REPLY_GOOD;
	if (reply->kind == REPLY_MISSING) {
		explain_timeout(exchange);
	} else if (reply->kind == REPLY_EXCEPTION) {
		snprintf(exchange->cause, sizeof(exchange->cause),
		         "it answers with Modbus exception %02X (%s)", reply->frame.pdu[1],
		         exception_in_words(reply->frame.pdu[1]));
		reply->cause = exchange->cause;
	}

	/* The echo of a write looks like its reply, so reads must tell whether there is one. */
	if (!request_writes(&exchange->request) && exchange->heard_size > 0)
		exchange->echoes = echo_end(exchange) > 0;
	return reply;
}
