/*
 * tuner/ is arithmetic alone: it fits a model to a tuning test, and finds gains for the model.
 * Times are seconds, and outputs percent.
 */
#pragma once

#include "aquad/core/tuning.h"

struct tuner_record {
	const struct tuning_point *points;
	int count;
	double point_s;  /* the time that each point covers */
	double sample_s; /* between two of the loop's samples */
	enum loop_action action;
	double lower_share; /* `lower_gain` over `gain`; 0 or NaN for a loop with one gain */
};

/* A gain, one long lag, two equal short lags and a dead time. */
struct tuner_model {
	double gain; /* units of the reading for 1 % of output; negative if more output lowers it */
	double long_lag_s;
	double short_lag_s;
	double dead_time_s;
	double noise;     /* the standard deviation of what the fit leaves over */
	double explained; /* 0 to 1: the share of the reading's motion, less its drift, that it fits
	                   */
};

struct tuner_gains {
	double gain;
	double integral_s;
	double derivative_s;
	double filter_s;
};

struct tuner_result {
	bool fitted; /* `model` and `curve` are filled in, even if the fit is then refused */
	struct tuner_model model;
	float curve[TUNING_POINTS]; /* the model's reading at each point, with the load's drift */
	struct tuner_gains gains;
};

/* False, with a sentence that says what to do, if the test has taught too little to tune by. */
bool tuner_tune(const struct tuner_record *record, struct tuner_result *result,
                struct refusal *why);
