/* Whether a DO calibration would hide water with no oxygen from a relay or a limit. */
#pragma once

#include "channel.h"

/* What such water would read under these constants, in the channel's unit. */
double anoxic_reading(const struct channel *channel, const struct constants *constants);

/* The same where the offset adds to it; else NaN. */
double anoxic_reading_if_lifted(const struct channel *channel, const struct constants *constants);

/* Whether that is at or above the channel's lowest low set point or limit. */
bool blinds_a_relay(const struct channel *channel, const struct constants *constants);
