/* One cleaning program: its schedule and its cycle. */
#pragma once

#include "aquad/core/state.h"

struct cleaning {
	struct cleaning_state state;
	int64_t phase_ends_us;
	uint32_t armed; /* a bit for each of its channels that has been below tss_threshold */
};

void cleaning_init(struct cleaning *cleaning, const struct cleaning_settings *settings,
                   int64_t now_us);
void cleaning_configure(struct cleaning *cleaning, const struct cleaning_settings *settings,
                        int64_t now_us);

bool cleaning_demand(struct cleaning *cleaning, struct refusal *why);

/* `position` is the channel's place in the program's list. */
void cleaning_watch_solids(struct cleaning *cleaning, int position,
                           const struct channel_state *channel);

/* Follows the schedule, and moves a cycle on. It starts none. */
void cleaning_advance(struct cleaning *cleaning, int64_t now_us);

/* Starts the cycle that is waiting. */
void cleaning_start(struct cleaning *cleaning, int64_t now_us);

int64_t cleaning_next_us(const struct cleaning *cleaning);

/* A bit for each relay: those of the present step, and those of any step. */
uint32_t cleaning_jets(const struct cleaning *cleaning);
uint32_t cleaning_relays(const struct cleaning *cleaning);
