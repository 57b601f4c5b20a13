/* Notices a sensor that goes on answering with one value. Start it zeroed. */
#pragma once

#include "aquad/core/state.h"

struct frozen {
	double value;
	double reference;
	int64_t same_for_us; /* time in a hold or a fault does not count */
	int64_t seen_us;
	bool counting;
};

/* `live` is false in a hold. */
void frozen_sample(struct frozen *frozen, const struct sample *sample, bool live, int64_t now_us);

/* By `frozen_after`. */
bool frozen_is_fault(const struct frozen *frozen, const struct channel_settings *settings);

/* Where that is left out: after how many hours it asks for maintenance, once it does; else 0. */
int frozen_maintenance_hours(const struct frozen *frozen, const struct channel_state *channel);
