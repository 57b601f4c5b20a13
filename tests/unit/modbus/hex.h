/* cmocka, and bytes written as in the manuals: "01 04 00 00". */
#pragma once

#include <stdlib.h>

#include "../assertions.h"
#include "aquad/modbus/frame.h"

static inline size_t hex_parse(const char *text, uint8_t *bytes)
{
	size_t size = 0;

	for (char *rest; *text; text = rest) {
		bytes[size++] = (uint8_t)strtoul(text, &rest, 16);
		assert_ptr_not_equal(rest, text);
	}
	return size;
}

static inline struct frame hex_frame(uint8_t address, const char *pdu)
{
	struct frame frame = { .address = address };

	frame.size = hex_parse(pdu, frame.pdu);
	return frame;
}

#define assert_hex(bytes, size, text)                                                              \
	do {                                                                                       \
		uint8_t expected[WIRE_MAX];                                                        \
		size_t actual_size = (size);                                                       \
		assert_int_equal(actual_size, hex_parse(text, expected));                          \
		assert_memory_equal(bytes, expected, actual_size);                                 \
	} while (0)
