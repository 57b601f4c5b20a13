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
	struct topic status, sensor, hold, held_too_long, reminder;
};

struct relay_topics {
	struct topic on, latch, lack, hardware;
};

struct output_topics {
	struct topic lack, hardware;
};

struct narrator {
	event_fn *tell;
	void *userdata;
	int64_t now_us;
	int64_t next_us; /* brought forward while something waits to be told */
};

void narrate_channel(struct narrator *narrator, struct channel_topics *topics,
                     const struct channel_state *channel);
void narrate_relay(struct narrator *narrator, struct relay_topics *topics,
                   const struct relay_state *relay);
void narrate_cleaning(struct narrator *narrator, struct topic *topic,
                      const struct cleaning_state *cleaning);
void narrate_output(struct narrator *narrator, struct output_topics *topics,
                    const struct output_state *output);
