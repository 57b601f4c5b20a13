/* One analog output: its scale, its trims and its fault level. */
#pragma once

#include "loop_call.h"

struct output {
	struct output_state state;
	double test_value;
	int64_t test_until_us; /* 0: no test */
	double driven;         /* 0 to 1; NaN until a master has written */
	int64_t driven_us;
	double followed; /* 0 to 1: the last that its loop gave on a reading; or NaN */
};

void output_init(struct output *output, const struct output_settings *settings, int64_t now_us);
void output_configure(struct output *output, const struct output_settings *settings,
                      int64_t now_us);

/* What keeps it from following a loop; LOOP_CAUSE_MODE for nothing. */
enum loop_cause output_obstacle(const struct output *output, int64_t now_us);

/* Either channel may be NULL. Returns when it must run again. */
int64_t output_step(struct output *output, const struct channel_state *channel,
                    const struct channel_state *fallback, struct loop_call call, int64_t now_us);
