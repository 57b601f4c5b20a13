/* The benchmark's basin, its probes and the core, in cycles of 10 s. */
#pragma once

#include "../../simulation/water/physics.h"
#include "aquad/tuner/tuner.h"
#include "noise.h"
#include "unit.h"

#define CYCLE_S 10
#define HOUR_S 3600
#define DAY_S 86400
#define WEEK_S (7 * DAY_S)
#define MOST_PROBES 3

struct conditions {
	double noise_mg_l; /* drawn once a minute */
	double probe_t90_s;
	double dead_time_s;
	int probes; /* several are read through a median vote; the seeds are 1, 2 and 3 */
};

/* Errors are of the true oxygen. */
struct score {
	double iae; /* mg/L × days */
	double largest_error, lowest_mg_l;
	double strokes; /* the output's travel */
	int starts;
};

struct aeration {
	struct conditions conditions;
	struct unit *unit;
	struct basin basin;
	struct lag probe;
	struct noise noises[MOST_PROBES];
	double errors[MOST_PROBES], readings[MOST_PROBES];
	bool first_probe_frozen;
	int time_s;
	double air; /* 0 to 1 */
	struct score score;
};

extern const struct tuner_gains benchmark_pi;

/* In balance, at the start of the week. Without `gains`, a relay runs the blower on and off. */
void aeration_init(struct aeration *aeration, struct conditions conditions,
                   const struct tuner_gains *gains);
void aeration_clear(struct aeration *aeration);

void aeration_run(struct aeration *aeration, int seconds);

/* A power cut of one cycle: no clean stop, and the output as it is while aquad is down. */
void aeration_restart(struct aeration *aeration);

/* What `aquactl tune --band 2` does. */
bool aeration_tune(struct aeration *aeration, struct tuner_result *result, struct refusal *why);
