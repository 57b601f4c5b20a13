#include "window.h"

#include <math.h>

bool window_has(const struct window *window, int address)
{
	return address >= window->first && address < window->first + window->count;
}

bool window_full(const struct window *window)
{
	for (int i = 0; i < window->count; i++)
		if (!window->filled[i])
			return false;
	return true;
}

void window_word(struct window *window, int address, uint16_t word)
{
	if (!window_has(window, address))
		return;
	size_t index = (size_t)(address - window->first);

	window->filled[index] = true;
	word_put(&window->bytes[2 * index], word);
}

void window_zeros(struct window *window, int first, int last)
{
	for (int address = first; address <= last; address++)
		window_word(window, address, 0);
}

void window_unsigned(struct window *window, int address, double value)
{
	window_word(window, address, word_saturate(value));
}

void window_signed(struct window *window, int address, double value)
{
	window_word(window, address, (uint16_t)lround(fmin(fmax(value, INT16_MIN), INT16_MAX)));
}

static void put_pair(struct window *window, int address, const uint8_t bytes[4])
{
	window_word(window, address, word_get(bytes));
	window_word(window, address + 1, word_get(bytes + 2));
}

void window_long(struct window *window, int address, enum byte_order order, uint32_t value)
{
	uint8_t bytes[4];

	long_put(bytes, order, value);
	put_pair(window, address, bytes);
}

void window_float(struct window *window, int address, enum byte_order order, double value)
{
	uint8_t bytes[4];

	float_put(bytes, order, value);
	put_pair(window, address, bytes);
}

void window_text(struct window *window, int address, int count, const char *text, bool swapped)
{
	for (int i = 0; i < count; i++) {
		uint8_t pair[2] = { 0 };

		for (int half = 0; half < 2 && *text; half++)
			pair[swapped ? 1 - half : half] = (uint8_t)*text++;
		window_word(window, address + i, word_get(pair));
	}
}
