/* Puts changes of state into words: each once, and never as a flood. */
#pragma once

#include "aquad/core/analyzer.h"

/* One thing that can change. Start it zeroed: 0 is the state that needs no words. */
struct topic {
	uint32_t state;
	uint32_t changes; /* since it was last told */
	int64_t free_at_us;
};

struct channel_topics {
	struct topic status, sensor, hold, held_too_long, hold_ran_out, reminder, warning;
};

struct relay_topics {
	struct topic on, latch, fault_reason, hardware;
};

struct output_topics {
	struct topic fault_reason, hardware;
};

struct input_topics {
	struct topic on, hardware;
};

struct event_reporter {
	event_fn *tell;
	void *userdata;
	int64_t now_us;
	int64_t next_us; /* brought forward while something waits to be told */
};

void event_reporter_check_channel(struct event_reporter *reporter, struct channel_topics *topics,
                                  const struct channel_state *channel);
void event_reporter_check_relay(struct event_reporter *reporter, struct relay_topics *topics,
                                const struct relay_state *relay);
void event_reporter_check_loop(struct event_reporter *reporter, struct topic *topic,
                               const struct loop_state *loop, const struct channel_state *channel);
void event_reporter_check_input(struct event_reporter *reporter, struct input_topics *topics,
                                const struct input_state *input);
void event_reporter_check_cleaning(struct event_reporter *reporter, struct topic *topic,
                                   const struct cleaning_state *cleaning);
void event_reporter_check_output(struct event_reporter *reporter, struct output_topics *topics,
                                 const struct output_state *output);
