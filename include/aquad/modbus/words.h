/*
 * modbus/ has what masters and servers share: frames, framing and counters.
 * Numbers as they lie in a PDU. libmodbus's own float helpers differ between its versions.
 */
#pragma once

#include <stdint.h>

/* The order of a 32-bit value's bytes on the wire; A is the most significant. */
enum byte_order { BYTES_ABCD, BYTES_CDAB, BYTES_BADC, BYTES_DCBA };

/* "abcd", ...: indexed by the enum and ended by NULL. */
extern const char *const byte_order_names[];

/* A register, high byte first. */
static inline uint16_t word_get(const uint8_t bytes[2])
{
	return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

/* The reverse. */
static inline void word_put(uint8_t bytes[2], uint16_t word)
{
	bytes[0] = (uint8_t)(word >> 8);
	bytes[1] = (uint8_t)word;
}

/* Two registers, one way and the other. */
uint32_t long_get(const uint8_t bytes[4], enum byte_order order);
void long_put(uint8_t bytes[4], enum byte_order order, uint32_t value);

/* IEEE 754 single precision. Every NaN is put as 0x7FC00000. */
double float_get(const uint8_t bytes[4], enum byte_order order);
void float_put(uint8_t bytes[4], enum byte_order order, double value);

/* Rounds to nearest, and saturates at 0 and 65535. NaN gives 0. */
uint16_t word_saturate(double value);
