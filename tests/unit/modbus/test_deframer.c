#include <string.h>

#include "aquad/modbus/deframer.h"
#include "hex.h"

#define OURS "01 04 00 00 00 08 F1 CC"
#define NEIGHBOURS "02 03 00 00 00 01 84 39"
#define NEIGHBOURS_REPLY "02 03 02 00 07 BD 86"

static struct deframer deframer;
static struct frame last;

static void serve(enum framing framing)
{
	deframer_await_requests(&deframer, framing);
	deframer_accept(&deframer, BROADCAST_ADDRESS);
	deframer_accept(&deframer, 1);
}

/* Each of these returns how many frames were found. */
static int drain(void)
{
	struct frame frame;
	int count = 0;

	for (; deframer_next(&deframer, &frame); count++)
		last = frame;
	assert_true(deframer_room(&deframer) >= DEFRAMER_ROOM);
	return count;
}

static int feed(const uint8_t *bytes, size_t size)
{
	assert_int_equal(deframer_feed(&deframer, bytes, size), size);
	return drain();
}

static int feed_hex(const char *text)
{
	uint8_t bytes[WIRE_MAX];

	return feed(bytes, hex_parse(text, bytes));
}

static int feed_frame(struct frame frame, enum framing framing)
{
	uint8_t wire[WIRE_MAX];

	return feed(wire, frame_encode(&frame, framing, wire));
}

static int silence(void)
{
	deframer_settle(&deframer);
	return drain();
}

static void assert_last(const struct frame *frame)
{
	assert_int_equal(last.address, frame->address);
	assert_int_equal(last.size, frame->size);
	assert_memory_equal(last.pdu, frame->pdu, frame->size);
}

/* One request in 256 has a CRC that ends in 0, and so passes the check a byte early too. */
static void test_a_request_is_found_at_its_last_byte(void **state)
{
	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_MBAP; framing++) {
		serve(framing);
		for (uint16_t address = 0; address < 2000; address++) {
			struct frame request = frame_request(1, FUNCTION_READ_INPUT, address, 3);
			uint8_t wire[WIRE_MAX];
			size_t size = frame_encode(&request, framing, wire);

			for (size_t i = 0; i < size; i++)
				assert_int_equal(feed(&wire[i], 1), i == size - 1);
			assert_last(&request);
		}
		assert_int_equal(deframer.bad_frames, 0);
	}
}

static void test_a_neighbours_traffic_is_passed_over(void **state)
{
	serve(FRAMING_RTU);
	assert_int_equal(feed_hex(NEIGHBOURS), 0);
	assert_int_equal(feed_hex(OURS), 1);
	assert_int_equal(feed_hex(NEIGHBOURS " " NEIGHBOURS_REPLY " " OURS), 1);
	assert_int_equal(silence(), 0);
	assert_int_equal(deframer.bad_frames, 0);
}

static void test_our_request_inside_a_neighbours_data_is_not_ours(void **state)
{
	struct frame reply = hex_frame(2, "03 0A " OURS " 00 00");
	uint8_t wire[WIRE_MAX];
	size_t size = frame_encode(&reply, FRAMING_RTU, wire);

	serve(FRAMING_RTU);
	for (size_t i = 0; i < size; i++)
		assert_int_equal(feed(&wire[i], 1), 0);
	assert_int_equal(silence(), 0);
}

static void test_a_request_of_no_known_size_is_found_by_its_crc(void **state)
{
	static const char *const pdus[] = { "41", "64 01 02 03", "04 00 00", "04 00 00 00 01 55" };

	for (size_t i = 0; i < ARRAY_SIZE(pdus); i++) {
		struct frame request = hex_frame(1, pdus[i]);

		serve(FRAMING_RTU);

		int found = feed_frame(request, FRAMING_RTU);
		assert_int_equal(found + silence(), 1);
		assert_last(&request);
		assert_int_equal(feed_hex(OURS), 1);
	}
}

static void test_a_flipped_bit_costs_only_its_frame(void **state)
{
	struct frame request = frame_request(1, FUNCTION_READ_INPUT, 0, 8);
	struct frame damaged = frame_request(1, FUNCTION_WRITE_REGISTER, 0x238C, 0);

	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_ASCII; framing++) {
		uint8_t wire[WIRE_MAX];
		size_t size = frame_encode(&damaged, framing, wire);

		for (size_t bit = 0; bit < 8 * size; bit++) {
			/* That changes only the case of a hexadecimal digit. */
			if (framing == FRAMING_ASCII && bit % 8 == 5 && wire[bit / 8] >= 'A')
				continue;
			serve(framing);
			wire[bit / 8] ^= 1 << bit % 8;
			assert_int_equal(feed(wire, size), 0);
			wire[bit / 8] ^= 1 << bit % 8;

			int found = feed_frame(request, framing);
			assert_int_equal(found + silence(), 1);
			assert_last(&request);
			assert_int_equal(deframer.bad_frames, 1);
		}
	}
}

static void feed_noise(void)
{
	uint8_t noise[40];
	size_t size = 1 + (size_t)rand() % sizeof(noise);

	for (size_t i = 0; i < size; i++)
		noise[i] = (uint8_t)rand();
	feed(noise, size);
}

static void test_a_request_is_found_behind_noise(void **state)
{
	srand(1);
	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_MBAP; framing++) {
		serve(framing);
		for (uint16_t round = 0; round < 3000; round++) {
			struct frame request = frame_request(1, FUNCTION_READ_INPUT, round, 3);

			feed_noise();
			feed_frame(request, framing);
			silence();
			assert_last(&request);
		}
	}
}

static void test_a_reply_is_found_behind_noise_without_a_silence(void **state)
{
	struct frame request = frame_request(1, FUNCTION_READ_INPUT, 0, 1);
	struct frame reply = hex_frame(1, "04 02 03 3E");

	srand(2);
	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_MBAP; framing++) {
		for (int round = 0; round < 3000; round++) {
			deframer_await_reply(&deframer, framing, &request);
			feed_noise();
			assert_int_equal(feed_frame(hex_frame(2, "04 02 00 07"), framing), 0);
			assert_int_equal(feed_frame(hex_frame(1, "03 02 00 07"), framing), 0);
			assert_int_equal(feed_frame(reply, framing), 1);
			assert_last(&reply);
		}
	}
}

static void test_half_a_frame_does_not_swallow_the_next(void **state)
{
	struct frame request = frame_request(1, FUNCTION_READ_INPUT, 0, 8);
	struct frame cut = frame_request(1, FUNCTION_WRITE_REGISTER, 0x238C, 0x0101);

	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_MBAP; framing++) {
		uint8_t wire[WIRE_MAX];
		size_t size = frame_encode(&cut, framing, wire);

		for (size_t part = 1; part < 2 * size - 1; part++) {
			serve(framing);
			assert_int_equal(feed(wire, (part + 1) / 2), 0);
			if (part % 2)
				assert_int_equal(silence(), 0);

			int found = feed_frame(request, framing);
			assert_int_equal(found + silence(), 1);
			assert_last(&request);
		}
	}
}

static void test_an_echo_is_skipped_once(void **state)
{
	struct frame write = frame_request(1, FUNCTION_WRITE_REGISTER, 0x238C, 0);

	for (enum framing framing = FRAMING_RTU; framing <= FRAMING_MBAP; framing++) {
		uint8_t wire[WIRE_MAX];
		size_t size = frame_encode(&write, framing, wire);

		serve(framing);
		deframer_expect_echo(&deframer, wire, size);
		for (size_t i = 0; i < size; i++)
			assert_int_equal(feed(&wire[i], 1), 0);
		assert_int_equal(feed(wire, size), 1);
	}
}

static void test_a_bad_header_breaks_a_tcp_stream(void **state)
{
	static const char *const headers[] = { "00 01 12 34 00 06", "00 01 00 00 00 01",
		                               "00 01 00 00 00 FF" };

	for (size_t i = 0; i < ARRAY_SIZE(headers); i++) {
		serve(FRAMING_MBAP);
		deframer.strict = true;
		assert_int_equal(feed_hex(headers[i]), 0);
		assert_true(deframer.broken);
		assert_int_equal(feed_frame(hex_frame(1, "11"), FRAMING_MBAP), 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_request_is_found_at_its_last_byte),
		cmocka_unit_test(test_a_neighbours_traffic_is_passed_over),
		cmocka_unit_test(test_our_request_inside_a_neighbours_data_is_not_ours),
		cmocka_unit_test(test_a_request_of_no_known_size_is_found_by_its_crc),
		cmocka_unit_test(test_a_flipped_bit_costs_only_its_frame),
		cmocka_unit_test(test_a_request_is_found_behind_noise),
		cmocka_unit_test(test_a_reply_is_found_behind_noise_without_a_silence),
		cmocka_unit_test(test_half_a_frame_does_not_swallow_the_next),
		cmocka_unit_test(test_an_echo_is_skipped_once),
		cmocka_unit_test(test_a_bad_header_breaks_a_tcp_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
