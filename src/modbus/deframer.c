#include "aquad/modbus/deframer.h"

#include <string.h>

#include "match.h"

void deframer_await_requests(struct deframer *deframer, enum framing framing)
{
	memset(deframer, 0, offsetof(struct deframer, echo));
	deframer->framing = framing;
}

void deframer_await_reply(struct deframer *deframer, enum framing framing,
                          const struct frame *request)
{
	deframer_await_requests(deframer, framing);
	deframer_accept(deframer, request->address);
	deframer->for_reply = true;
	deframer->function = request->pdu[0];
	deframer->transaction = request->transaction;
}

void deframer_await_replies(struct deframer *deframer, enum framing framing)
{
	deframer_await_requests(deframer, framing);
	deframer->for_reply = deframer->any_reply = true;
}

void deframer_accept(struct deframer *deframer, uint8_t address)
{
	deframer->accepted[address / 8] |= 1U << address % 8;
}

void deframer_expect_echo(struct deframer *deframer, const uint8_t *wire, size_t size)
{
	if (deframer->echo_size == 0 || deframer->echo_size + size > sizeof(deframer->echo)) {
		deframer->echo_from = deframer->end;
		deframer->echo_size = 0;
	}
	memcpy(deframer->echo + deframer->echo_size, wire, size);
	deframer->echo_size += size;
}

void deframer_forget_echo(struct deframer *deframer)
{
	deframer->echo_size = 0;
}

size_t deframer_room(const struct deframer *deframer)
{
	return sizeof(deframer->bytes) - (deframer->end - deframer->start);
}

static size_t minus(size_t a, size_t b)
{
	return a > b ? a - b : 0;
}

size_t deframer_feed(struct deframer *deframer, const uint8_t *bytes, size_t size)
{
	size_t room = deframer_room(deframer);
	size_t taken = size < room ? size : room;

	deframer->end -= deframer->start;
	deframer->settled = minus(deframer->settled, deframer->start);
	deframer->echo_from = minus(deframer->echo_from, deframer->start);
	memmove(deframer->bytes, deframer->bytes + deframer->start, deframer->end);
	deframer->start = 0;

	memcpy(deframer->bytes + deframer->end, bytes, taken);
	deframer->end += taken;
	return taken;
}

static void drop_noise(struct deframer *deframer, size_t until)
{
	if (until <= deframer->start)
		return;
	deframer->bad_frames += !deframer->in_noise;
	deframer->in_noise = true;
	deframer->tally.noise += until - deframer->start;
	deframer->start = until;
}

void deframer_forget_bytes(struct deframer *deframer)
{
	drop_noise(deframer, deframer->end);
}

static void take_frame(struct deframer *deframer, size_t at, struct match match)
{
	drop_noise(deframer, at);
	deframer->tally.echoes += match.kind == MATCH_ECHO;
	deframer->tally.frames += match.kind != MATCH_ECHO;
	deframer->start = at + match.size;
	deframer->in_noise = false;
	/* This is the echo, or else the echo was lost. */
	if (at >= deframer->echo_from)
		deframer->echo_size = 0;
}

static bool finds_misfits(const struct deframer *deframer)
{
	return deframer->framing == FRAMING_RTU && !deframer->for_reply;
}

/* A request of no known size can only be told by its CRC, and by where the bytes end. */
static bool take_misfit(struct deframer *deframer, size_t starts_before, size_t end,
                        struct frame *frame)
{
	for (size_t at = deframer->start; finds_misfits(deframer) && at < starts_before; at++) {
		if (match_misfit(deframer, at, end - at, frame)) {
			take_frame(deframer, at, (struct match){ MATCH_WANTED, end - at });
			return true;
		}
	}
	return false;
}

/* Whether what follows the start of a frame is that frame's data, and not to be searched. */
static bool hides_rest(const struct deframer *deframer, size_t at)
{
	return deframer->strict || (!deframer->for_reply && at >= deframer->settled);
}

/* Finds the first whole frame; `at` is where the search ended, `open` where one may yet start. */
static struct match search(struct deframer *deframer, size_t *at, size_t *open, struct frame *frame)
{
	*open = deframer->end;
	for (*at = deframer->start; *at < deframer->end; (*at)++) {
		struct match match = match_at(deframer, *at, frame);

		if (match.kind == MATCH_NOTHING && deframer->strict) {
			deframer->bad_frames += !deframer->broken;
			deframer->broken = true;
			*open = *at;
			break;
		}
		if (match.kind == MATCH_NOTHING)
			continue;
		if (match.kind != MATCH_PARTIAL)
			return match;

		/* With no checksum to vouch for it, a frame that spans a silence is not trusted. */
		bool lapsed = deframer->framing == FRAMING_MBAP && !deframer->strict &&
		              *at < deframer->settled;
		if (*at < *open && !lapsed)
			*open = *at;
		if (hides_rest(deframer, *at))
			break;
	}
	return (struct match){ MATCH_NOTHING };
}

/* Keeps what may yet become a frame. */
static void drop_dead_bytes(struct deframer *deframer, size_t open)
{
	size_t misfit = minus(deframer->end, RTU_MAX);

	if (misfit < deframer->settled)
		misfit = deframer->settled;
	drop_noise(deframer, finds_misfits(deframer) && misfit < open ? misfit : open);
}

bool deframer_next(struct deframer *deframer, struct frame *frame)
{
	while (deframer->start < deframer->end) {
		size_t at;
		size_t open;
		struct match match = search(deframer, &at, &open, frame);
		bool whole = match.kind != MATCH_NOTHING;

		if (take_misfit(deframer, at, whole ? at : deframer->end, frame))
			return true;
		if (!whole) {
			drop_dead_bytes(deframer, open);
			return false;
		}
		take_frame(deframer, at, match);
		if (match.kind == MATCH_WANTED)
			return true;
	}
	return false;
}

bool deframer_unsettled(const struct deframer *deframer)
{
	return !deframer->strict && deframer->end > deframer->start &&
	       deframer->end > deframer->settled;
}

void deframer_settle(struct deframer *deframer)
{
	deframer->settled = deframer->end;
	if (deframer->end > deframer->echo_from)
		deframer->echo_size = 0;
}
