/* Time-proportioning: one pulse in each period, as long as the loop's output asks. */
#pragma once

#include "aquad/core/settings.h"

struct pulse {
	bool on;
	bool owes;        /* this period's pulse is still to come, or to end */
	int64_t began_us; /* the period */
	int64_t carry_us; /* what earlier periods gave too little, or too much */
};

void pulse_init(struct pulse *pulse, const struct relay_settings *settings, int64_t now_us);

/* Returns when it must run again. */
int64_t pulse_step(struct pulse *pulse, const struct relay_settings *settings, double percent,
                   int64_t now_us);
