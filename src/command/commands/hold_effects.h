/* What a hold does to the plant, for the reply to whoever asked for it. */
#pragma once

#include "../call.h"

/* A bit for each one that is at work. A pulse relay is so between its pulses too. */
struct at_work {
	uint32_t loops;
	uint32_t relays;
};

struct at_work at_work_now(const struct analyzer *analyzer);

/* Adds a sentence for each loop, relay and output on the probe of `channel`, and lists them. */
void hold_effects_add(const struct analyzer *analyzer, int channel, struct at_work before,
                      json_t *fields, struct text *message);
