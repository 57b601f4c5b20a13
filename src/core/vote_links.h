/* What a vote has from its sources whether they work or not. */
#pragma once

#include "plant.h"

/* Puts a new plant's votes in order, each after its sources. */
void votes_connect(struct plant *plant);

/* From its settings, or else from its sources. */
void vote_learn_measure(const struct plant *plant, struct channel *channel);

/* These channels, and all that the votes among them are made of. */
uint32_t votes_add_sources(const struct plant *plant, uint32_t channels);
