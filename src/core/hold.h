/* A channel's holds: which one is in force, and how long the water has been out of sight. */
#pragma once

#include "channel.h"

/* Takes up or ends a hold. */
void hold_update(struct channel *channel, int64_t now_us);

/* Whether a sample taken now is of the process water. */
bool hold_is_over(const struct channel *channel, int64_t now_us);

/* A live sample has come. Returns whether the water that the average was made of is too old. */
bool hold_see_water(struct channel *channel);

/* Follows what a hold leads to in time. Returns when it must run again. */
int64_t hold_step(struct channel *channel, int64_t now_us);

void hold_by_hand(struct channel *channel, int64_t until_us);

/* Begins the calibration hold, or starts its time afresh. */
void hold_for_calibration(struct channel *channel, int64_t now_us);

/* Gives `channel` the holds that a person put on another channel of its probe. */
void hold_share(struct channel *channel, const struct holds *holds);

/* Ends those holds. */
void hold_release(struct channel *channel);
