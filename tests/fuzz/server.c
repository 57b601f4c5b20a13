/*
 * A Modbus port: bytes to frames, frames to answers, answers to replies. The first byte picks the
 * framing and the transport. Then come pieces, each a byte of flags, a size and that many bytes.
 */
#include "../unit/server/plant.h"
#include "aquad/config/setting.h"
#include "aquad/modbus/deframer.h"

enum {
	PIECE_IS_MESSAGE = 1, /* an address and a PDU, to be framed: no fuzzer guesses a CRC */
	PIECE_THEN_SILENCE = 2,
	PIECE_BYTE_BY_BYTE = 4,
	PIECE_ECHOES = 8,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct test_plant *plant;
static struct replier *replier;
static struct deframer deframer;
static enum framing framing;

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void check_order(const struct write_action *action)
{
	const struct conf *conf = &plant->conf;
	const int counts[] = {
		[WRITE_CLEAN] = conf->cleaning_count,
		[WRITE_FORCE_RELAY] = conf->relay_count,
		[WRITE_DRIVE_OUTPUT] = conf->output_count,
		[WRITE_CALIBRATE] = conf->channel_count,
	};
	struct setting setting;
	struct refusal why;

	if (action->kind == WRITE_SET)
		require(setting_find(conf, action->path, &setting, &why) &&
		        !setting_describe(setting.section, setting.row)->file_only);
	else
		require(action->index >= 0 && action->index < counts[action->kind]);
	if (action->kind == WRITE_FORCE_RELAY || action->kind == WRITE_DRIVE_OUTPUT)
		require(action->value >= 0 && action->value <= 1);
}

/* libmodbus must agree with our checks: it never finds an exception of its own. */
static void check_reply(const struct frame *request, const struct answer *answer,
                        const uint8_t *wire, size_t size)
{
	struct frame reply = frame_exception(request, answer->exception);
	uint8_t refusal[WIRE_MAX];
	struct deframer master;

	if (answer->exception != EXCEPTION_NONE) {
		require(size == frame_encode(&reply, framing, refusal) &&
		        memcmp(wire, refusal, size) == 0);
	} else if (request->pdu[0] != FUNCTION_DEVICE_ID) {
		deframer_await_reply(&master, framing, request);
		deframer_feed(&master, wire, size);
		require(deframer_next(&master, &reply) && reply.pdu[0] == request->pdu[0] &&
		        reply.size == pdu_reply_size(reply.pdu, reply.size));
	}
}

static void serve(bool echoes)
{
	static struct write_actions actions;
	struct frame request;

	while (deframer_next(&deframer, &request)) {
		struct view view = plant_view(plant, request.address % MAP_COUNT);
		struct answer answer;
		uint8_t wire[WIRE_MAX];

		require(request.size >= 1 && request.size <= PDU_MAX);
		write_actions_clear(&actions);
		request_answer(&view, &request, &answer,
		               request_is_write(&request) ? &actions : NULL);
		for (size_t i = 0; answer.exception == EXCEPTION_NONE && i < actions.count; i++)
			check_order(&actions.items[i]);

		size_t size = replier_encode(replier, &request, &answer, framing, wire);
		check_reply(&request, &answer, wire, size);
		if (echoes)
			deframer_expect_echo(&deframer, wire, size);
	}
	require(deframer.broken || deframer_room(&deframer) >= DEFRAMER_ROOM);
}

static void take_piece(uint8_t flags, const uint8_t *bytes, size_t size)
{
	uint8_t wire[WIRE_MAX];

	if (flags & PIECE_IS_MESSAGE && size >= 2 && size <= 1 + PDU_MAX) {
		struct frame frame = { .address = bytes[0], .size = size - 1 };

		memcpy(frame.pdu, bytes + 1, frame.size);
		size = frame_encode(&frame, framing, wire);
		bytes = wire;
	}
	for (size_t at = 0; at < size && !deframer.broken;) {
		at += deframer_feed(&deframer, bytes + at,
		                    flags & PIECE_BYTE_BY_BYTE ? 1 : size - at);
		serve(flags & PIECE_ECHOES);
	}
	if (flags & PIECE_THEN_SILENCE) {
		deframer_settle(&deframer);
		serve(flags & PIECE_ECHOES);
	}
}

static void start(uint8_t mode)
{
	bool tcp = mode & 4;

	if (!plant) {
		plant = plant_new();
		replier = replier_new();
		plant_feed(plant, 0, plant_sample(SIGNAL_DO_MG_L, 8.3, 25));
		plant_feed(plant, 1, plant_sample(SIGNAL_TSS_MG_L, 3200, 25));
	}
	plant->conf.units[MAP_M4000].relay_control = mode & 8;
	plant->conf.units[MAP_M4000].analog_control = mode & 8;
	plant->conf.ports[0].read_only = mode & 16;

	framing = (mode & 3) % 3;
	deframer_await_requests(&deframer, framing);
	deframer.strict = tcp && framing == FRAMING_MBAP;
	for (int address = 0; address <= (tcp ? UINT8_MAX : MAP_COUNT); address++)
		deframer_accept(&deframer, (uint8_t)address);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size == 0)
		return 0;
	start(data[0]);
	for (size_t at = 1; at + 2 <= size; at += 2 + (size_t)data[at + 1]) {
		size_t left = size - at - 2;

		take_piece(data[at], data + at + 2, data[at + 1] < left ? data[at + 1] : left);
	}
	return 0;
}
