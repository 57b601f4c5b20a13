/* Random numbers that are the same for a seed on every machine. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct dice {
	uint64_t state;
};

/* From 0 to `limit` - 1. */
int dice_below(struct dice *dice, int limit);
bool dice_one_in(struct dice *dice, int odds);
double dice_between(struct dice *dice, double low, double high);

/* Normal, with a standard deviation of 1. */
double dice_normal(struct dice *dice);

/* In microseconds. Each decade between the two is as likely as another. */
int64_t dice_time(struct dice *dice, double shortest_s, double longest_s);
