/* Dampening: a time-weighted moving average, in fixed memory. Start it zeroed. */
#pragma once

#include "aquad/core/common.h"

/* Neighbours are merged while together they span under 1/128 of the window. */
#define AVERAGE_GRAIN 128
#define AVERAGE_SPANS (2 * AVERAGE_GRAIN + 4)

struct average {
	int count;
	int newest;
	struct span {
		int64_t length_us;
		double value;
	} spans[AVERAGE_SPANS];
};

/* The value stands from now until the next one. */
void average_add(struct average *average, double value, int64_t window_us);

/* Time that is not passed on here, such as a hold's, does not count. */
void average_advance(struct average *average, int64_t elapsed_us);

/* Over the window, or over as much as there is. Needs a value. */
double average_value(const struct average *average, int64_t window_us);

/* How long until the average is the newest value; 0 if it is. */
int64_t average_settles_in_us(const struct average *average, int64_t window_us);

void average_reset(struct average *average);
