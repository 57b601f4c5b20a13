#include "aquad/modbus/frame.h"

#include <string.h>

#include "aquad/modbus/words.h"

/* A PDU's fixed part. If it is `counted`, its last byte says how many more follow. */
struct form {
	uint8_t fixed;
	bool counted;
};

/* Every public function of a known size, so that other devices' traffic is recognised too. */
static const struct {
	struct form request;
	struct form reply;
} forms[] = {
	[FUNCTION_READ_COILS] = { { 5 }, { 2, true } },
	[FUNCTION_READ_DISCRETE_INPUTS] = { { 5 }, { 2, true } },
	[FUNCTION_READ_HOLDING] = { { 5 }, { 2, true } },
	[FUNCTION_READ_INPUT] = { { 5 }, { 2, true } },
	[FUNCTION_WRITE_COIL] = { { 5 }, { 5 } },
	[FUNCTION_WRITE_REGISTER] = { { 5 }, { 5 } },
	[7] = { { 1 }, { 2 } },        /* exception status */
	[8] = { { 5 }, { 5 } },        /* diagnostics */
	[11] = { { 1 }, { 5 } },       /* event counter */
	[12] = { { 1 }, { 2, true } }, /* event log */
	[FUNCTION_WRITE_COILS] = { { 6, true }, { 5 } },
	[FUNCTION_WRITE_REGISTERS] = { { 6, true }, { 5 } },
	[FUNCTION_REPORT_ID] = { { 1 }, { 2, true } },
	[20] = { { 2, true }, { 2, true } },  /* read file record */
	[21] = { { 2, true }, { 2, true } },  /* write file record */
	[22] = { { 7 }, { 7 } },              /* mask write */
	[23] = { { 10, true }, { 2, true } }, /* read and write */
	[FUNCTION_DEVICE_ID] = { { 4 }, { 0 } },
};

static size_t form_size(struct form form, const uint8_t *pdu, size_t have)
{
	return form.counted && have >= form.fixed ? form.fixed + pdu[form.fixed - 1] : form.fixed;
}

size_t pdu_request_size(const uint8_t *pdu, size_t have)
{
	return pdu[0] < ARRAY_SIZE(forms) ? form_size(forms[pdu[0]].request, pdu, have) : 0;
}

size_t pdu_reply_size(const uint8_t *pdu, size_t have)
{
	if (pdu[0] & EXCEPTION_FLAG)
		return 2;
	return pdu[0] < ARRAY_SIZE(forms) ? form_size(forms[pdu[0]].reply, pdu, have) : 0;
}

struct frame frame_request(uint8_t address, uint8_t function, uint16_t first, uint16_t second)
{
	struct frame request = { .address = address, .size = 5, .pdu = { function } };

	word_put(&request.pdu[1], first);
	word_put(&request.pdu[3], second);
	return request;
}

struct frame frame_exception(const struct frame *request, enum exception exception)
{
	return (struct frame){
		.transaction = request->transaction,
		.address = request->address,
		.size = 2,
		.pdu = { request->pdu[0] | EXCEPTION_FLAG, (uint8_t)exception },
	};
}

uint16_t frame_crc(const uint8_t *bytes, size_t size)
{
	/* The polynomial 0xA001, four bits at a time. */
	static const uint16_t table[16] = {
		0x0000, 0xCC01, 0xD801, 0x1400, 0xF001, 0x3C00, 0x2800, 0xE401,
		0xA001, 0x6C00, 0x7800, 0xB401, 0x5000, 0x9C01, 0x8801, 0x4400,
	};
	uint16_t crc = 0xFFFF;

	for (size_t i = 0; i < size; i++) {
		crc ^= bytes[i];
		crc = (crc >> 4) ^ table[crc & 0xF];
		crc = (crc >> 4) ^ table[crc & 0xF];
	}
	return crc;
}

uint8_t frame_lrc(const uint8_t *bytes, size_t size)
{
	uint8_t lrc = 0;

	for (size_t i = 0; i < size; i++)
		lrc -= bytes[i];
	return lrc;
}

static size_t put_message(const struct frame *frame, uint8_t *to)
{
	to[0] = frame->address;
	memcpy(to + 1, frame->pdu, frame->size);
	return 1 + frame->size;
}

static size_t encode_rtu(const struct frame *frame, uint8_t *wire)
{
	size_t size = put_message(frame, wire);
	uint16_t crc = frame_crc(wire, size);

	wire[size++] = (uint8_t)crc;
	wire[size++] = (uint8_t)(crc >> 8);
	return size;
}

static size_t encode_ascii(const struct frame *frame, uint8_t *wire)
{
	static const char digits[] = "0123456789ABCDEF";
	uint8_t message[1 + PDU_MAX + 1];
	size_t count = put_message(frame, message);
	size_t size = 0;

	message[count] = frame_lrc(message, count);
	wire[size++] = ':';
	for (size_t i = 0; i <= count; i++) {
		wire[size++] = digits[message[i] >> 4];
		wire[size++] = digits[message[i] & 0xF];
	}
	wire[size++] = '\r';
	wire[size++] = '\n';
	return size;
}

static size_t encode_mbap(const struct frame *frame, uint8_t *wire)
{
	word_put(wire, frame->transaction);
	word_put(wire + 2, 0);
	word_put(wire + 4, (uint16_t)put_message(frame, wire + 6));
	return MBAP_SIZE + frame->size;
}

size_t frame_encode(const struct frame *frame, enum framing framing, uint8_t wire[WIRE_MAX])
{
	static size_t (*const encoders[])(const struct frame *, uint8_t *) = {
		[FRAMING_RTU] = encode_rtu,
		[FRAMING_ASCII] = encode_ascii,
		[FRAMING_MBAP] = encode_mbap,
	};

	return encoders[framing](frame, wire);
}

const char *exception_in_words(int exception)
{
	static const char *const words[] = {
		[EXCEPTION_FUNCTION] = "illegal function",
		[EXCEPTION_ADDRESS] = "illegal data address",
		[EXCEPTION_VALUE] = "illegal data value",
		[EXCEPTION_FAILURE] = "device failure",
		[5] = "still working on it",
		[6] = "device busy",
		[8] = "memory parity error",
		[10] = "gateway path unavailable",
		[EXCEPTION_NO_SUCH_UNIT] = "no device behind the gateway",
	};
	bool known = exception >= 0 && (size_t)exception < ARRAY_SIZE(words) && words[exception];

	return known ? words[exception] : "unknown exception";
}
