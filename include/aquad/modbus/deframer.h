/*
 * modbus/ has what masters and servers share: frames, framing and counters.
 * Finds frames in a stream of bytes, however it is cut up, and whatever noise or traffic of other
 * devices lies between them. It has no clock and never blocks.
 *
 * A master calls deframer_await_reply() and sends; a server calls deframer_await_requests() and
 * deframer_accept(). Then either calls deframer_feed() and deframer_next() as bytes come.
 */
#pragma once

#include "aquad/modbus/frame.h"

/* After deframer_next() has returned false, at least this many bytes can be fed. */
#define DEFRAMER_ROOM 512

/* A silence that no frame spans, beyond the line's own gap. USB adapters pause for 16 ms. */
#define DEFRAMER_SILENCE_US (40 * US_PER_MS)

/* What has gone by. The counts wrap. */
struct deframer_tally {
	uint32_t frames; /* sound ones, for whomever */
	uint32_t echoes;
	uint32_t noise; /* in bytes */
};

struct deframer {
	struct deframer_tally tally;

	/* Runs of bytes that belonged to no frame, and foreign replies. The owner may reset it. */
	uint32_t bad_frames;

	/* Set it for MBAP on TCP, where a bad header is not noise: it sets `broken` for good. */
	bool strict;
	bool broken;

	/* The rest is private. */
	enum framing framing;
	bool for_reply;
	bool any_reply;
	uint8_t function;
	uint16_t transaction;
	uint8_t accepted[256 / 8];
	bool in_noise;
	size_t start;
	size_t settled; /* a silence followed the bytes before this */
	size_t end;
	size_t echo_from; /* the bytes before this came too early to be the echo */
	size_t echo_size;
	uint8_t echo[WIRE_MAX];
	uint8_t bytes[WIRE_MAX + DEFRAMER_ROOM];
};

/*
 * Starts afresh. Only a reply or exception with the request's address, function and transaction
 * is found; the caller checks its size. A byte count of 0 may be followed by two filler bytes.
 */
void deframer_await_reply(struct deframer *deframer, enum framing framing,
                          const struct frame *request);

/*
 * Starts afresh, with no address accepted. A request with an unknown function or a wrong length
 * is found too, if its checksum is good.
 */
void deframer_await_requests(struct deframer *deframer, enum framing framing);

/* Starts afresh, with no address accepted. Any reply is found, whatever it may answer. */
void deframer_await_replies(struct deframer *deframer, enum framing framing);

/* Frames with this address are found from now on. */
void deframer_accept(struct deframer *deframer, uint8_t address);

/* Whether frames with this address are found. */
static inline bool deframer_accepts(const struct deframer *deframer, uint8_t address)
{
	return deframer->accepted[address / 8] & 1U << address % 8;
}

/* For an adapter that hears itself: these bytes were sent, and are skipped once. */
void deframer_expect_echo(struct deframer *deframer, const uint8_t *wire, size_t size);

/* False once the echo has come, or something else in its place. */
static inline bool deframer_expects_echo(const struct deframer *deframer)
{
	return deframer->echo_size > 0;
}

/* The echo will not come any more. */
void deframer_forget_echo(struct deframer *deframer);

/* Whether it keeps bytes that may yet become a frame. */
static inline bool deframer_holds_bytes(const struct deframer *deframer)
{
	return deframer->end > deframer->start;
}

/* Drops those bytes as noise. */
void deframer_forget_bytes(struct deframer *deframer);

/* How many bytes deframer_feed() would take now. */
size_t deframer_room(const struct deframer *deframer);

/* Returns how many of the bytes it took. */
size_t deframer_feed(struct deframer *deframer, const uint8_t *bytes, size_t size);

/* Call it until it returns false. */
bool deframer_next(struct deframer *deframer, struct frame *frame);

/*
 * Noise can look like the start of a long frame, and a request behind it like that frame's data.
 * So while a server's deframer is unsettled, the server waits for DEFRAMER_SILENCE_US without a
 * byte, and then calls deframer_settle() and deframer_next(). A master needs neither.
 */
bool deframer_unsettled(const struct deframer *deframer);
void deframer_settle(struct deframer *deframer);
