/*
 * A snapshot is one row, so that a commit touches a few pages however many channels there are.
 * Its points are packed in a blob, and a row of `layouts` says whose they are.
 */
#pragma once

#include "aquad/store/archive.h"

#define PACKED_POINT_SIZE 10
#define LAYOUT_SIZE (MAX_ENTRIES * (NAME_SIZE + sizeof(struct quantity)))

/* Status, hold, then value and temperature as little-endian IEEE 754 singles. */
void point_pack(const struct point *point, uint8_t bytes[PACKED_POINT_SIZE]);

/* False for bytes that point_pack() cannot have made. */
bool point_unpack(const uint8_t bytes[PACKED_POINT_SIZE], struct point *point);

struct layout {
	int64_t interval_ms;
	char channels[LAYOUT_SIZE]; /* "basin:do:ppm mlss:tss:mg/L " */
	char relays[LAYOUT_SIZE];   /* "blower alarm " */
};

void layout_describe(const struct snapshot *snapshot, struct layout *layout);
bool layout_equal(const struct layout *a, const struct layout *b);

/* The index of the channel's point, or NONE. */
int layout_find(const struct layout *layout, const char *channel, struct quantity *quantity);
