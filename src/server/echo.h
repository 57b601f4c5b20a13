/*
 * Learns whether a serial port hears what it sends. The reply to a single write equals its request,
 * so its echo would be obeyed and answered, for ever; and yet a master may repeat a write. Every
 * other reply tells which kind of line this is. No I/O and no clock.
 */
#pragma once

#include "aquad/base/serial.h"
#include "aquad/modbus/deframer.h"

/* Start it zeroed. */
struct echo {
	enum { ECHO_UNKNOWN, ECHO_HEARD, ECHO_ABSENT } verdict;

	/* Of the last reply. */
	bool awaited;
	bool like_request;
	bool brief; /* only a copy that comes at once is taken for its echo */
	int64_t until_us;
	struct deframer_tally before;
};

/* A reply with this function, or exception, has been sent. */
void echo_expect(struct echo *echo, struct deframer *deframer, const struct serial_settings *serial,
                 uint8_t function, const uint8_t *wire, size_t size, int64_t now_us);

/* Call it after each deframer_next(). */
void echo_learn(struct echo *echo, const struct deframer *deframer);

/* Call it while the line is silent. Returns when to call it again, or NEVER. */
int64_t echo_expire(struct echo *echo, struct deframer *deframer, int64_t now_us);
