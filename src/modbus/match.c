#include "match.h"

#include <string.h>

#include "aquad/modbus/words.h"

#define MAX_ADDRESS 247
#define MBAP_LENGTH_END 6
#define FILLER_SIZE 2

static const struct match nothing = { MATCH_NOTHING };
static const struct match partial = { MATCH_PARTIAL };

static bool awaits_one_reply(const struct deframer *deframer)
{
	return deframer->for_reply && !deframer->any_reply;
}

/* A message is an address and a PDU. */
static bool is_wanted(const struct deframer *deframer, const uint8_t *message)
{
	return deframer_accepts(deframer, message[0]) &&
	       (!awaits_one_reply(deframer) ||
	        (message[1] & ~EXCEPTION_FLAG) == deframer->function);
}

static struct match found(const uint8_t *message, size_t message_size, size_t wire_size,
                          struct frame *frame)
{
	frame->transaction = 0;
	frame->address = message[0];
	frame->size = message_size - 1;
	memcpy(frame->pdu, message + 1, frame->size);
	return (struct match){ MATCH_WANTED, wire_size };
}

/* The sizes that an RTU frame's PDU could have, the shorter first; 0 for none. */
static void rtu_sizes(const struct deframer *deframer, const uint8_t *bytes, size_t have,
                      size_t sizes[2])
{
	size_t request = pdu_request_size(bytes + 1, have - 1);
	size_t reply = pdu_reply_size(bytes + 1, have - 1);

	sizes[0] = sizes[1] = 0;
	if (is_wanted(deframer, bytes)) {
		sizes[0] = deframer->for_reply ? reply : request;
		/* Some probes send a byte count of 0, and a register all the same. */
		if (deframer->for_reply && reply == 2 && !(bytes[1] & EXCEPTION_FLAG))
			sizes[1] = reply + FILLER_SIZE;
	} else if (!deframer->for_reply && bytes[0] <= MAX_ADDRESS) {
		/* A frame and the zero that follows it pass the CRC too. */
		sizes[0] = request < reply ? request : reply;
		sizes[1] = request < reply ? reply : request;
	}
}

static struct match match_rtu(const struct deframer *deframer, const uint8_t *bytes, size_t have,
                              struct frame *frame)
{
	size_t sizes[2];

	if (have < 2)
		return partial;
	rtu_sizes(deframer, bytes, have, sizes);
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		size_t size = 1 + sizes[i] + CRC_SIZE;

		if (size < RTU_MIN || size > RTU_MAX)
			continue;
		if (size > have)
			return partial;
		if (frame_crc(bytes, size) != 0)
			continue;
		if (!is_wanted(deframer, bytes))
			return (struct match){ MATCH_FOREIGN, size };
		return found(bytes, size - CRC_SIZE, size, frame);
	}
	return nothing;
}

bool match_misfit(const struct deframer *deframer, size_t at, size_t size, struct frame *frame)
{
	const uint8_t *bytes = deframer->bytes + at;

	if (size < RTU_MIN || size > RTU_MAX || !is_wanted(deframer, bytes) ||
	    frame_crc(bytes, size) != 0)
		return false;
	found(bytes, size - CRC_SIZE, size, frame);
	return true;
}

static int hex_value(uint8_t digit)
{
	uint8_t lower = digit | ('a' - 'A');

	if (digit >= '0' && digit <= '9')
		return digit - '0';
	return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : NONE;
}

static struct match match_ascii(const struct deframer *deframer, const uint8_t *bytes, size_t have,
                                struct frame *frame)
{
	uint8_t message[1 + PDU_MAX + 1];
	size_t count = 0;
	size_t at = 1;

	if (bytes[0] != ':')
		return nothing;
	for (; at + 1 < have && bytes[at] != '\r'; at += 2) {
		int high = hex_value(bytes[at]);
		int low = hex_value(bytes[at + 1]);

		if (high == NONE || low == NONE || count == sizeof(message))
			return nothing;
		message[count++] = (uint8_t)(high << 4 | low);
	}
	if (at + 1 >= have)
		return partial;
	if (bytes[at + 1] != '\n' || count < 3 || frame_lrc(message, count) != 0)
		return nothing;
	if (is_wanted(deframer, message))
		return found(message, count - 1, at + 2, frame);
	return deframer->for_reply ? nothing : (struct match){ MATCH_FOREIGN, at + 2 };
}

/* 0 for a bad header. Needs MBAP_LENGTH_END bytes. */
static size_t mbap_size(const uint8_t *bytes)
{
	size_t length = word_get(bytes + 4);

	if (word_get(bytes + 2) != 0 || length < 2 || length > 1 + PDU_MAX)
		return 0;
	return MBAP_LENGTH_END + length;
}

/*
 * MBAP has no checksum, so on a serial line a frame that lost its end would borrow one from the
 * next. It shows when a sound request for us starts inside it and runs past it, to the last byte.
 */
static bool mbap_cut_short(const struct deframer *deframer, const uint8_t *bytes, size_t size,
                           size_t have)
{
	for (size_t at = 1; have > size && at < size && at + MBAP_SIZE < have; at++) {
		size_t pdu_size = have - at - MBAP_SIZE;

		if (mbap_size(bytes + at) == have - at &&
		    is_wanted(deframer, bytes + at + MBAP_LENGTH_END) &&
		    pdu_request_size(bytes + at + MBAP_SIZE, pdu_size) == pdu_size)
			return true;
	}
	return false;
}

static struct match match_mbap(const struct deframer *deframer, const uint8_t *bytes, size_t have,
                               struct frame *frame)
{
	if (have < MBAP_LENGTH_END)
		return partial;

	const uint8_t *message = bytes + MBAP_LENGTH_END;
	size_t size = mbap_size(bytes);
	if (size == 0 || (awaits_one_reply(deframer) && word_get(bytes) != deframer->transaction))
		return nothing;
	/* Zeros before a frame make a header of its transaction id, and then function 0. */
	if (!deframer->strict && have > MBAP_SIZE && message[1] == 0)
		return nothing;
	if (size > have)
		return partial;
	if (!deframer->strict && !deframer->for_reply &&
	    mbap_cut_short(deframer, bytes, size, have))
		return nothing;
	if (!is_wanted(deframer, message))
		return deframer->for_reply ? nothing : (struct match){ MATCH_FOREIGN, size };

	struct match match = found(message, size - MBAP_LENGTH_END, size, frame);
	frame->transaction = word_get(bytes);
	return match;
}

struct match match_at(const struct deframer *deframer, size_t at, struct frame *frame)
{
	const uint8_t *bytes = deframer->bytes + at;
	size_t have = deframer->end - at;
	size_t echo = deframer->echo_size;

	if (echo > 0 && at >= deframer->echo_from &&
	    memcmp(bytes, deframer->echo, have < echo ? have : echo) == 0)
		return have < echo ? partial : (struct match){ MATCH_ECHO, echo };
	if (deframer->framing == FRAMING_MBAP)
		return match_mbap(deframer, bytes, have, frame);
	if (deframer->framing == FRAMING_ASCII)
		return match_ascii(deframer, bytes, have, frame);
	return match_rtu(deframer, bytes, have, frame);
}
