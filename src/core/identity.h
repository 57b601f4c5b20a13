/* Which sensor is on a channel, whether it is the right one, and whose calibration it gets. */
#pragma once

#include "channel.h"

/* Keeps the sample, and returns whether it is of another sensor than the last. */
bool identity_take_sample(struct channel *channel, const struct sample *sample);

/* Finds the sensor's serial number and calibration, after either may have changed. */
void identity_look_up(struct channel *channel, const struct calibration_book *book);

/*
 * A sensor error for a sensor of another measure, or with another serial number, than it must have.
 */
struct verdict identity_judge(const struct channel *channel);

/* The sensor as it tells itself, with no channel: enough to notice a swap. */
struct sensor_id identity_of(const struct channel *channel);

/* What a new calibration is stored under. */
struct sensor_id identity_for_storing(const struct channel *channel,
                                      const struct calibration_book *book);

/* Whether two connected sensors give one serial number. */
bool identity_is_shared(const struct channel *a, const struct channel *b);
