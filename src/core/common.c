#include "aquad/core/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void trim_cut_character(char *text)
{
	size_t length = strlen(text), start = length;

	while (start > 0 && length - start < 3 && ((uint8_t)text[start - 1] & 0xC0) == 0x80)
		start--;
	if (start-- == 0)
		return;

	uint8_t lead = (uint8_t)text[start];
	size_t whole = 1U + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
	if (length - start < whole)
		text[start] = '\0';
}

void vprint_text(char *to, size_t size, const char *format, va_list arguments)
{
	if (vsnprintf(to, size, format, arguments) >= (int)size)
		trim_cut_character(to);
}

void print_text(char *to, size_t size, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vprint_text(to, size, format, arguments);
	va_end(arguments);
}

bool refuse(struct refusal *why, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vprint_text(why->text, sizeof(why->text), format, arguments);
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

uint32_t hash_text(uint32_t hash, const char *text)
{
	for (; *text; text++)
		hash = (hash ^ (uint8_t)*text) * 16777619U;
	return hash;
}

void copy_text(char *to, size_t size, const char *from)
{
	size_t length = strnlen(from, size - 1);
	bool cut = from[length] != '\0';

	memmove(to, from, length);
	to[length] = '\0';
	if (cut)
		trim_cut_character(to);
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
