#include "trailer.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define TRAILER_FORMAT "crc32 = \"%08" PRIx32 "\";\n"
#define TRAILER_LENGTH (sizeof("crc32 = \"12345678\";\n") - 1)

/* The CRC-32 of zlib and Ethernet. */
static uint32_t crc32_of(const char *data, size_t size)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < size; i++) {
		crc ^= (uint8_t)data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? UINT32_C(0xEDB88320) : 0);
	}
	return ~crc;
}

void trailer_add(struct text *text)
{
	text_add(text, TRAILER_FORMAT, crc32_of(text->data, text->length));
}

bool trailer_is_intact(const char *data, size_t size)
{
	char trailer[TRAILER_LENGTH + 1];

	if (size < TRAILER_LENGTH)
		return false;
	snprintf(trailer, sizeof(trailer), TRAILER_FORMAT, crc32_of(data, size - TRAILER_LENGTH));
	return memcmp(trailer, data + size - TRAILER_LENGTH, TRAILER_LENGTH) == 0;
}
