/*
 * config/ reads, checks and describes the settings.
 * How long a passcode must be before the web panel takes it.
 */
#pragma once

#include <stdbool.h>

#define MIN_PASSCODE_CHARACTERS 8

/* Whether it is long enough to guard changes over a network. */
static inline bool passcode_guards_panel(const char *passcode)
{
	int characters = 0;

	for (const char *byte = passcode; *byte; byte++)
		characters += (*byte & 0xc0) != 0x80; /* UTF-8 continuation bytes do not count */
	return characters >= MIN_PASSCODE_CHARACTERS;
}
