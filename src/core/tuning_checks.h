/* What keeps a tuning test from starting or going on. Each is false, with what to do, if so. */
#pragma once

#include "aquad/core/tuning.h"
#include "plant.h"

/* The band for a request that names none. */
double tuning_default_band(const struct channel_state *channel, double set_point);

bool tuning_check_start(const struct analyzer *analyzer, int loop,
                        const struct tuning_request *request, struct refusal *why);

bool tuning_check_control(const struct loop_state *loop, struct refusal *why);
bool tuning_check_relays(const struct plant *plant, int loop, int64_t duration_us,
                         struct refusal *why);

/*
 * A critical alarm on the channel is in the way, and one elsewhere if it is new. `known` is how
 * many there were, and becomes how many there are.
 */
bool tuning_check_alarms(const struct analyzer *analyzer, int channel, int *known,
                         struct refusal *why);
