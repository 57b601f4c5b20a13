/* The people: they do their jobs step by step, and answer the alarm in their own time. */
#pragma once

#include "world.h"

/* Does what is due. */
void operators_act(struct world *world);

/* Takes note of replies and of the alarm. Returns when they will next act. */
int64_t operators_watch(struct world *world);

/* aquad has just started. What it could not have stored, it cannot be said to know. */
void operators_note_start(struct world *world);
