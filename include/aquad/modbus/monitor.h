/*
 * modbus/ has what masters and servers share: frames, framing and counters.
 * Counters and recent frames of every sensor bus and server port. Start it zeroed.
 */
#pragma once

#include "aquad/core/common.h"

struct line_counters {
	uint32_t requests;
	uint32_t replies;
	uint32_t exceptions;
	uint32_t timeouts;   /* a bus: no reply; a port: a reply dropped for being late */
	uint32_t bad_frames; /* noise, a wrong checksum, a reply that fits no request */
	uint32_t clients;    /* a TCP port: connected now */
	char fault[160];     /* why the line is not open; empty while it is */
};

#define TRACE_FRAMES 128
#define TRACE_BYTES 260

struct traced_frame {
	int64_t at_us;
	char line[NAME_SIZE];
	bool sent;
	size_t size; /* of the bytes kept */
	uint8_t bytes[TRACE_BYTES];
};

struct monitor {
	/*
	 * By index in the running config. Sensors keep `buses` in step with it, the server `ports`.
	 */
	struct line_counters buses[MAX_ENTRIES];
	struct line_counters ports[MAX_ENTRIES];

	int64_t trace_until_us; /* frames are kept only while someone watches; 0 otherwise */
	uint64_t traced;        /* frame n is at trace[n % TRACE_FRAMES] */
	struct traced_frame trace[TRACE_FRAMES];
};

/* Costs one comparison while nobody watches. */
void monitor_trace(struct monitor *monitor, const char *line, bool sent, const uint8_t *bytes,
                   size_t size);
