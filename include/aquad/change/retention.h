/*
 * change/ checks, saves, applies and logs every change to settings and stored state.
 * Holds, latches and counts on disk. They take effect first, and are saved without being asked for.
 */
#pragma once

#include "aquad/change/pipeline.h"

#define RETENTION_WAIT_US (750 * US_PER_MS)

typedef void retention_done_fn(bool saved, void *token);

/*
 * Calls back once, perhaps before the return: when the analyzer's retained values as they are now
 * are on disk, when that has failed, or after RETENTION_WAIT_US.
 */
void retention_await(struct pipeline *pipeline, retention_done_fn *done, void *token);

/* Stops flagging the damage to the stored state, at once. It is saved as the rest is. */
void retention_acknowledge_damage(struct pipeline *pipeline);
