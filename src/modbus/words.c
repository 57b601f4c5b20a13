#include "aquad/modbus/words.h"

#include <math.h>
#include <string.h>

#define QUIET_NAN UINT32_C(0x7FC00000)

const char *const byte_order_names[] = { "abcd", "cdab", "badc", "dcba", NULL };

/* How far each byte on the wire is shifted in the value. */
static const int shifts[][4] = {
	[BYTES_ABCD] = { 24, 16, 8, 0 },
	[BYTES_CDAB] = { 8, 0, 24, 16 },
	[BYTES_BADC] = { 16, 24, 0, 8 },
	[BYTES_DCBA] = { 0, 8, 16, 24 },
};

uint32_t long_get(const uint8_t bytes[4], enum byte_order order)
{
	uint32_t value = 0;

	for (int i = 0; i < 4; i++)
		value |= (uint32_t)bytes[i] << shifts[order][i];
	return value;
}

void long_put(uint8_t bytes[4], enum byte_order order, uint32_t value)
{
	for (int i = 0; i < 4; i++)
		bytes[i] = (uint8_t)(value >> shifts[order][i]);
}

double float_get(const uint8_t bytes[4], enum byte_order order)
{
	uint32_t bits = long_get(bytes, order);
	float value;

	memcpy(&value, &bits, sizeof(value));
	return (double)value;
}

void float_put(uint8_t bytes[4], enum byte_order order, double value)
{
	float single = (float)value;
	uint32_t bits = QUIET_NAN;

	if (!isnan(single))
		memcpy(&bits, &single, sizeof(bits));
	long_put(bytes, order, bits);
}

uint16_t word_saturate(double value)
{
	if (isnan(value) || value <= 0)
		return 0;
	return value >= UINT16_MAX ? UINT16_MAX : (uint16_t)lround(value);
}
