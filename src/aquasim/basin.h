/* An activated-sludge basin: the blower puts oxygen in, and the sludge takes it out. */
#pragma once

#include <systemd/sd-event.h>

#include "sensor.h"

/* From now on it changes the oxygen in `water`. `pairs` are unit=, coil= and speed=. */
struct basin *basin_new(sd_event *event_loop, struct water *water, const char *blower_address,
                        const char *const *pairs, struct refusal *why);

/* Its sensor's water is now kept here. */
void basin_move(struct basin *basin, struct water *water);
void basin_free(struct basin *basin);
