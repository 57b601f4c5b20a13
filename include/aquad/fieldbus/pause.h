/*
 * fieldbus/ shares one line among the devices on it, and knows nothing of what they are.
 * Learns how long the line must rest before a device hears a request. No I/O and no clock.
 *
 * A missed request brings the longest pause at once, since a device has few polls to lose before it
 * is called dead. Then the pause is halved while replies come. If the miss was a lost frame, that
 * ends at none; a slow device misses once more, and keeps the last pause that worked.
 */
#pragma once

#include "aquad/core/common.h"

#define LONGEST_PAUSE_US (100 * US_PER_MS)

/* Start it zeroed. */
struct pause {
	int64_t length_us;
	int64_t proven_us;     /* while a shorter one is on trial, the one before; or 0 */
	int replies;           /* in a row, at this length */
	int64_t kept_until_us; /* no shorter one is tried before */
	int64_t keep_us;       /* for how long the last was kept */
};

/* The device answered a request that came `rest_us` after the last byte heard on the line. */
void pause_answered(struct pause *pause, int64_t rest_us, int64_t now_us);

/* It did not answer such a request. */
void pause_missed(struct pause *pause, int64_t rest_us, int64_t now_us);
