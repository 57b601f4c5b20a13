#include "aquad/modbus/finder.h"

#include <string.h>

#include "match.h"

void finder_await_requests(struct finder *finder, enum framing framing)
{
	memset(finder, 0, offsetof(struct finder, echo));
	finder->framing = framing;
}

void finder_await_reply(struct finder *finder, enum framing framing, const struct frame *request)
{
	finder_await_requests(finder, framing);
	finder_accept(finder, request->address);
	finder->for_reply = true;
	finder->function = request->pdu[0];
	finder->transaction = request->transaction;
}

void finder_accept(struct finder *finder, uint8_t address)
{
	finder->accepted[address / 8] |= 1U << address % 8;
}

bool finder_accepts(const struct finder *finder, uint8_t address)
{
	return finder->accepted[address / 8] & 1U << address % 8;
}

void finder_expect_echo(struct finder *finder, const uint8_t *wire, size_t size)
{
	if (finder->echo_size == 0 || finder->echo_size + size > sizeof(finder->echo)) {
		finder->echo_from = finder->end;
		finder->echo_size = 0;
	}
	memcpy(finder->echo + finder->echo_size, wire, size);
	finder->echo_size += size;
}

size_t finder_room(const struct finder *finder)
{
	return sizeof(finder->bytes) - (finder->end - finder->start);
}

static size_t minus(size_t a, size_t b)
{
	return a > b ? a - b : 0;
}

size_t finder_feed(struct finder *finder, const uint8_t *bytes, size_t size)
{
	size_t room = finder_room(finder);
	size_t taken = size < room ? size : room;

	finder->end -= finder->start;
	finder->settled = minus(finder->settled, finder->start);
	finder->echo_from = minus(finder->echo_from, finder->start);
	memmove(finder->bytes, finder->bytes + finder->start, finder->end);
	finder->start = 0;

	memcpy(finder->bytes + finder->end, bytes, taken);
	finder->end += taken;
	return taken;
}

static void drop_noise(struct finder *finder, size_t until)
{
	if (until <= finder->start)
		return;
	finder->bad_frames += !finder->in_noise;
	finder->in_noise = true;
	finder->start = until;
}

static void take_frame(struct finder *finder, size_t at, size_t size)
{
	drop_noise(finder, at);
	finder->start = at + size;
	finder->in_noise = false;
	/* This is the echo, or else the echo was lost. */
	if (at >= finder->echo_from)
		finder->echo_size = 0;
}

static bool finds_misfits(const struct finder *finder)
{
	return finder->framing == FRAMING_RTU && !finder->for_reply;
}

/* A request of no known size can only be told by its CRC, and by where the bytes end. */
static bool take_misfit(struct finder *finder, size_t starts_before, size_t end,
                        struct frame *frame)
{
	for (size_t at = finder->start; finds_misfits(finder) && at < starts_before; at++) {
		if (match_misfit(finder, at, end - at, frame)) {
			take_frame(finder, at, end - at);
			return true;
		}
	}
	return false;
}

/* Whether what follows the start of a frame is that frame's data, and not to be searched. */
static bool hides_rest(const struct finder *finder, size_t at)
{
	return finder->strict || (!finder->for_reply && at >= finder->settled);
}

/* Finds the first whole frame; `at` is where the search ended, `open` where one may yet start. */
static struct match search(struct finder *finder, size_t *at, size_t *open, struct frame *frame)
{
	*open = finder->end;
	for (*at = finder->start; *at < finder->end; (*at)++) {
		struct match match = match_at(finder, *at, frame);

		if (match.kind == MATCH_NOTHING && finder->strict) {
			finder->bad_frames += !finder->broken;
			finder->broken = true;
			*open = *at;
			break;
		}
		if (match.kind == MATCH_NOTHING)
			continue;
		if (match.kind != MATCH_PARTIAL)
			return match;

		/* With no checksum to vouch for it, a frame that spans a silence is not trusted. */
		bool lapsed =
			finder->framing == FRAMING_MBAP && !finder->strict && *at < finder->settled;
		if (*at < *open && !lapsed)
			*open = *at;
		if (hides_rest(finder, *at))
			break;
	}
	return (struct match){ MATCH_NOTHING };
}

/* Keeps what may yet become a frame. */
static void drop_dead_bytes(struct finder *finder, size_t open)
{
	size_t misfit = minus(finder->end, RTU_MAX);

	if (misfit < finder->settled)
		misfit = finder->settled;
	drop_noise(finder, finds_misfits(finder) && misfit < open ? misfit : open);
}

bool finder_next(struct finder *finder, struct frame *frame)
{
	while (finder->start < finder->end) {
		size_t at;
		size_t open;
		struct match match = search(finder, &at, &open, frame);
		bool whole = match.kind != MATCH_NOTHING;

		if (take_misfit(finder, at, whole ? at : finder->end, frame))
			return true;
		if (!whole) {
			drop_dead_bytes(finder, open);
			return false;
		}
		take_frame(finder, at, match.size);
		if (match.kind == MATCH_WANTED)
			return true;
	}
	return false;
}

bool finder_unsettled(const struct finder *finder)
{
	return !finder->strict && finder->end > finder->start && finder->end > finder->settled;
}

void finder_settle(struct finder *finder)
{
	finder->settled = finder->end;
	if (finder->end > finder->echo_from)
		finder->echo_size = 0;
}
