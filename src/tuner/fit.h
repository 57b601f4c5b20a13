/* The model that explains a record best. */
#pragma once

#include "aquad/tuner/tuner.h"

struct fit {
	struct tuner_model model;
	/* Twice the log of the likelihood ratio, against water that moves by itself alone. */
	double evidence;
	double residuals[TUNING_POINTS];
};

/* Both the output and the reading must move in the record. */
void fit_record(const struct tuner_record *record, struct fit *fit);

/* From a change of output to the reading's steepest answer, roughly. */
static inline double model_delay_s(const struct tuner_model *model)
{
	return model->dead_time_s + 2 * model->short_lag_s;
}

/* Rounded, and at least 1. */
static inline int points_per_sample(const struct tuner_record *record)
{
	return (int)fmax(round(record->sample_s / record->point_s), 1);
}
