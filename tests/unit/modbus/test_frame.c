#include <math.h>

#include "aquad/modbus/words.h"
#include "hex.h"

/* The D700 manual's request and reply, and the serial line standard's LRC example. */
static void test_checksums_match_printed_frames(void **state)
{
	struct frame request = frame_request(1, FUNCTION_READ_INPUT, 0, 8);
	struct frame reply = hex_frame(1, "04 10 00 00 41 A0 00 00 41 20 00 00 42 C8 00 00 43 48");
	struct frame ascii = frame_request(0xF7, FUNCTION_READ_HOLDING, 0x1389, 10);
	uint8_t wire[WIRE_MAX];

	assert_hex(wire, frame_encode(&request, FRAMING_RTU, wire), "01 04 00 00 00 08 F1 CC");
	assert_int_equal(frame_encode(&reply, FRAMING_RTU, wire), 21);
	assert_hex(wire + 19, 2, "81 E8");
	assert_int_equal(frame_crc((const uint8_t *)"123456789", 9), 0x4B37);
	assert_int_equal(frame_encode(&ascii, FRAMING_ASCII, wire), 17);
	assert_memory_equal(wire, ":F7031389000A60\r\n", 17);
}

static void test_mbap_has_transaction_and_length(void **state)
{
	struct frame request = frame_request(1, FUNCTION_READ_INPUT, 3, 3);
	uint8_t wire[WIRE_MAX];

	request.transaction = 0x1234;
	assert_hex(wire, frame_encode(&request, FRAMING_MBAP, wire),
	           "12 34 00 00 00 06 01 04 00 03 00 03");

	struct frame refusal = frame_exception(&request, EXCEPTION_ADDRESS);
	assert_hex(wire, frame_encode(&refusal, FRAMING_MBAP, wire), "12 34 00 00 00 03 01 84 02");
}

static void test_floats_in_every_byte_order(void **state)
{
	static const char *const wires[] = {
		[BYTES_ABCD] = "42 7B 66 66",
		[BYTES_CDAB] = "66 66 42 7B",
		[BYTES_BADC] = "7B 42 66 66",
		[BYTES_DCBA] = "66 66 7B 42",
	};
	uint8_t bytes[4];

	for (enum byte_order order = BYTES_ABCD; order <= BYTES_DCBA; order++) {
		float_put(bytes, order, 62.85);
		assert_hex(bytes, 4, wires[order]);
		assert_near(float_get(bytes, order), 62.85, 1e-5);
	}
	float_put(bytes, BYTES_ABCD, -(double)NAN);
	assert_hex(bytes, 4, "7F C0 00 00");
}

static void test_words_round_and_never_wrap(void **state)
{
	assert_int_equal(word_saturate(829.5), 830);
	assert_int_equal(word_saturate(829.49), 829);
	assert_int_equal(word_saturate(-12), 0);
	assert_int_equal(word_saturate(65535.6), 65535);
	assert_int_equal(word_saturate((double)INFINITY), 65535);
	assert_int_equal(word_saturate((double)NAN), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_checksums_match_printed_frames),
		cmocka_unit_test(test_mbap_has_transaction_and_length),
		cmocka_unit_test(test_floats_in_every_byte_order),
		cmocka_unit_test(test_words_round_and_never_wrap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
