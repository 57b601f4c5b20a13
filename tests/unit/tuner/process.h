/* A linear plant of any shape under the real loop. It reads mV, and is at rest at 0 with 50 %. */
#pragma once

#include "../../bench/control/noise.h"
#include "../../bench/control/unit.h"
#include "aquad/tuner/tuner.h"

#define PROCESS_LAGS 4
#define PROCESS_PAST 4096

struct process_shape {
	double gain;
	double lags_s[PROCESS_LAGS]; /* the longest first; 0 for none */
	double dead_time_s;
	double sample_s;
	double noise, resolution;
	double wander; /* of the load, in percent of output, over 1,000 samples */
	uint32_t seed;
	enum loop_action action;
};

struct process {
	struct process_shape shape;
	struct unit *unit;
	struct noise noise;
	double stages[PROCESS_LAGS]; /* the last is the true value */
	double past[PROCESS_PAST];   /* outputs, less 50 */
	int samples;
	double load; /* in percent of output */
};

void process_init(struct process *process, struct process_shape shape, struct tuner_gains gains);
void process_clear(struct process *process);

/* Returns the true value. */
double process_sample(struct process *process);

/* Runs a test with the default step, which must go to its end, and tunes by it. */
bool process_tune(struct process_shape shape, double duration_s, double band,
                  struct tuner_result *result, struct refusal *why);
