/* What the sources of a vote say at one moment, and what that comes to. */
#pragma once

#include "plant.h"

/* A bit for each source. A disabled one is in none. */
struct ballot {
	uint32_t enabled;
	uint32_t live;
	uint32_t frozen;   /* held, with a reading from before */
	uint32_t faulty;   /* or without the temperature that the vote's unit needs */
	uint32_t held;     /* with a reading or not; or perhaps still in its bucket */
	uint32_t cleaned;  /* of those */
	uint32_t starting; /* and not held */
	uint32_t due;      /* a start or a hold is over, and its first sample is on its way */
	uint32_t foreign;  /* it works, and measures something else */
};

struct ballot ballot_take(const struct plant *plant, const struct channel_state *vote);

/* Some sources' values in the vote's unit, from the lowest up. */
struct ranking {
	int count;
	struct ranked {
		double value;
		int source;
	} items[MAX_ENTRIES];
};

/* Passes over NaN. */
void ranking_add(struct ranking *ranking, double value, int source);

struct ranking ranking_of(const struct plant *plant, const struct channel_state *vote,
                          uint32_t sources);

/* NaN if it is empty. */
double ranking_pick(const struct ranking *ranking, enum pick pick);

/* From the lowest to the highest; 0 if it is empty. */
double ranking_spread(const struct ranking *ranking);

/* The sources of more than half of the values, if so many lie within `width`; else 0. */
uint32_t ranking_majority(const struct ranking *ranking, double width);

/* The pick of each part of these sources' readings, or with `live` of their last samples. */
struct reading ballot_reading(const struct plant *plant, const struct channel_state *vote,
                              uint32_t sources, bool live);

/* Sources that have disagreed must come this much closer than `disagree` to agree again. */
#define AGREED_SHARE 0.8

/* `disagree` or its default, in the vote's unit; infinite for none. */
double ballot_tolerance(const struct channel_state *vote);

/* Whether its sources may be in different water. */
static inline bool pick_spans_tanks(enum pick pick)
{
	return pick == PICK_LOWEST || pick == PICK_HIGHEST;
}
