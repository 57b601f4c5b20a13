/*
 * A snapshot is one row, so that a commit touches a few pages however many channels there are.
 * Its points are packed in a blob, and a row of `layouts` says whose they are.
 */
#pragma once

#include "aquad/store/archive.h"

#define PACKED_POINT_SIZE 10

/* Status, hold, then value and temperature as little-endian IEEE 754 singles. */
void point_pack(const struct point *point, uint8_t bytes[PACKED_POINT_SIZE]);

/* False for bytes that point_pack() cannot have made. */
bool point_unpack(const uint8_t bytes[PACKED_POINT_SIZE], struct point *point);

struct layout {
	int64_t interval_ms;
	/* Every series: "basin:do:ppm mlss:tss:mg/L air.output:output:% " */
	char channels[MAX_SERIES * (SERIES_NAME_SIZE + sizeof(struct quantity)) + 1];
	char relays[MAX_ENTRIES * NAME_SIZE + 1]; /* "blower alarm " */
};

void layout_describe(const struct snapshot *snapshot, struct layout *layout);
bool layout_equal(const struct layout *a, const struct layout *b);

/* The index of the series' point, or NONE. */
int layout_find(const struct layout *layout, const char *series, struct quantity *quantity);
