/* What the alarms need to know of a channel's water. */
#pragma once

#include "../channel.h"

/* The reading or temperature of the process water as it is now; else NaN. */
double water_now(const struct channel_state *channel, enum source source);

/* What water can read, in the channel's unit or °C. It has no ends while the measure is unknown. */
struct range water_range(const struct channel_state *channel, enum source source);

/* A change, near `value`, that is well over a healthy probe's noise. */
double water_clear_change(const struct channel_state *channel, enum source source, double value);

const char *water_unit(const struct channel_state *channel, enum source source);
struct shown_value water_shown(const struct channel_state *channel, enum source source,
                               double value);
