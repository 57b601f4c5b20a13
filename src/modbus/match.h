/* Whether a frame starts at one place in a deframer's bytes. */
#pragma once

#include "aquad/modbus/deframer.h"

#define RTU_MIN 4
#define RTU_MAX (1 + PDU_MAX + CRC_SIZE)

enum match_kind {
	MATCH_NOTHING,
	MATCH_PARTIAL, /* more bytes could make it a frame */
	MATCH_ECHO,
	MATCH_FOREIGN,
	MATCH_WANTED,
};

struct match {
	enum match_kind kind;
	size_t size; /* of a whole frame, on the wire */
};

/* `frame` is filled in for a wanted one, and may be spoilt otherwise. */
struct match match_at(const struct deframer *deframer, size_t at, struct frame *frame);

/* Whether exactly these bytes are an RTU request for us, whatever size its function should have. */
bool match_misfit(const struct deframer *deframer, size_t at, size_t size, struct frame *frame);
