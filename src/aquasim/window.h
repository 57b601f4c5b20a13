/* The registers that one request asks for. A player puts all that it has, and these are kept. */
#pragma once

#include "aquad/core/common.h"
#include "aquad/modbus/words.h"

#define WINDOW_REGISTERS 125

struct window {
	int function;
	int first;
	int count;
	bool filled[WINDOW_REGISTERS];
	uint8_t bytes[2 * WINDOW_REGISTERS];
};

bool window_has(const struct window *window, int address);

/* Whether every register asked for exists. */
bool window_full(const struct window *window);

void window_word(struct window *window, int address, uint16_t word);
void window_zeros(struct window *window, int first, int last);

/* Rounded, and saturating at the ends of 16 bits. */
void window_unsigned(struct window *window, int address, double value);
void window_signed(struct window *window, int address, double value);

void window_long(struct window *window, int address, enum byte_order order, uint32_t value);
void window_float(struct window *window, int address, enum byte_order order, double value);

/* Padded with NULs. `swapped` puts a register's first character low. */
void window_text(struct window *window, int address, int count, const char *text, bool swapped);
