/* The pH tank, its probe and the core, over the 8 hours of its upsets. */
#pragma once

#include "unit.h"

#define UPSET_HOURS 8

struct ph_score {
	double mean_error;
	double percent_close; /* of the time within 0.2 */
	double starts_an_hour;
};

/* With pulses every 20 s; or without `gains`, on and off at 6.9 and 7.1. */
struct ph_score neutraliser_score(const struct tuner_gains *gains);

/* What `aquactl tune --duration 1h --step 6 --band 1` does, from a minute into that hour. */
bool neutraliser_tune(const struct tuner_gains *present, int hour, struct tuner_result *result,
                      struct refusal *why);
