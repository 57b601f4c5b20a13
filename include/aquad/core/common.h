/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * Limits and units of time that every part of aquad shares.
 */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(at, first) __attribute__((format(printf, at, first)))

/* Of each kind: buses, channels, relays, alarms, cleaning programs, outputs, ports and units. */
#define MAX_ENTRIES 32
#define NAME_SIZE 32
#define SERIAL_SIZE 33
#define SENTENCE_SIZE 320

/* An index that refers to no entry. */
#define NONE (-1)

/* Times are int64_t microseconds on the monotonic clock, unless a name says "wall". */
#define US_PER_MS INT64_C(1000)
#define US_PER_S INT64_C(1000000)
#define US_PER_MIN (60 * US_PER_S)
#define US_PER_HOUR (60 * US_PER_MIN)
#define US_PER_DAY (24 * US_PER_HOUR)
#define NEVER INT64_MAX

/* Indices of entries of one kind, in the order given. */
struct index_list {
	uint8_t count;
	uint8_t items[MAX_ENTRIES];
};

/* Why something was not done, and what to do about it, in words for the operator. */
struct refusal {
	char text[SENTENCE_SIZE];
};

/* Fills `why` and returns false, so that a check reads `return refuse(why, ...)`. */
bool refuse(struct refusal *why, const char *format, ...) PRINTF_LIKE(2, 3);

/* 0 for NONE. */
static inline uint32_t index_bit(int index)
{
	return index == NONE ? 0 : UINT32_C(1) << index;
}

/* Bit i is set if the list has index i. */
uint32_t index_list_bits(const struct index_list *list);

/* Takes NONE, which no list has. */
bool index_list_has(const struct index_list *list, int index);

/* Drops the start of a UTF-8 character from the end of a text that was cut short. */
void trim_cut_character(char *text);

/* Copies as many whole characters as fit, always terminated. */
void copy_text(char *to, size_t size, const char *from);

/* Adds the text to a hash, which starts as 0. It tells texts apart, and keeps no secret. */
uint32_t hash_text(uint32_t hash, const char *text);

/* As snprintf() and vsnprintf(), but a text that is too long ends between two characters. */
void print_text(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void vprint_text(char *to, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);

/* Of two times or durations. NEVER is later than any other. */
static inline int64_t earliest(int64_t a_us, int64_t b_us)
{
	return a_us < b_us ? a_us : b_us;
}

/* The other of the two. */
static inline int64_t latest(int64_t a_us, int64_t b_us)
{
	return a_us > b_us ? a_us : b_us;
}

/* A deadline that has passed needs no wake-up. */
static inline int64_t if_later(int64_t at_us, int64_t now_us)
{
	return at_us > now_us ? at_us : NEVER;
}

/* A ration of `burst` at once and then one a minute, kept in one number that starts at 0. */
int64_t ration_next_us(int64_t free_at_us, int burst);
bool ration_take(int64_t *free_at_us, int burst, int64_t now_us);
