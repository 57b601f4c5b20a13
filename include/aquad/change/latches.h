/*
 * change/ checks, saves, applies and logs every change to settings and stored state.
 * The overfeed latches on disk. One that trips is saved without being asked for.
 */
#pragma once

#include "aquad/change/pipeline.h"

typedef void latches_done_fn(bool saved, void *token);

/*
 * Saves the analyzer's latches as they are when the turn comes. `done` may be NULL; else it is
 * called once, perhaps before the return. False, with no call, when out of memory.
 */
bool latches_save(struct pipeline *pipeline, latches_done_fn *done, void *token);
