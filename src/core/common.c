#include "aquad/core/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool refuse(struct refusal *why, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(why->text, sizeof(why->text), format, arguments);
	va_end(arguments);
	return false;
}

uint32_t index_list_bits(const struct index_list *list)
{
	uint32_t bits = 0;

	for (int i = 0; i < list->count; i++)
		bits |= UINT32_C(1) << list->items[i];
	return bits;
}

bool index_list_has(const struct index_list *list, int index)
{
	return index >= 0 && index < MAX_ENTRIES && (index_list_bits(list) >> index & 1);
}

void copy_text(char *to, size_t size, const char *from)
{
	size_t length = strnlen(from, size - 1);

	memmove(to, from, length);
	to[length] = '\0';
}

int64_t ration_next_us(int64_t free_at_us, int burst)
{
	return free_at_us - (burst - 1) * US_PER_MIN;
}

bool ration_take(int64_t *free_at_us, int burst, int64_t now_us)
{
	if (now_us < ration_next_us(*free_at_us, burst))
		return false;
	*free_at_us = latest(*free_at_us, now_us) + US_PER_MIN;
	return true;
}
