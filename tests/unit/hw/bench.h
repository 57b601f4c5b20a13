/* The hardware under an analyzer, on a real loop and in simulated time. */
#pragma once

#include "fixture.h"

#define PAST_A_ROUND_US (3 * US_PER_S)

struct bench {
	sd_event *event_loop;
	struct hw *hw;
	struct analyzer *analyzer;
	int64_t now_us;
};

/* There is one at a time. The first output, if there is one, is asked for 12 mA. */
struct bench *bench_start(const char *sections);
void bench_configure(struct bench *bench, const char *sections);
void bench_stop(struct bench *bench);

/* Moves the time on and applies once. Returns what hw_apply() does. */
int64_t bench_advance(struct bench *bench, int64_t by_us);

/* Runs the loop until every DAC has answered. */
void bench_settle(struct bench *bench);

/* Asks the first output for a level, and settles. */
void bench_ask(struct bench *bench, double level);

/* Moves on to the next round, and settles. */
void bench_round(struct bench *bench);

const char *bench_fault(const struct bench *bench, int output);
