/* The load's slow motion during a test, as a cubic spline through the record. */
#pragma once

#include "aquad/core/tuning.h"

/* 20 minutes each, in a test of 2 hours. */
#define DRIFT_SPANS 6
#define DRIFT_TERMS (DRIFT_SPANS + 3)

struct drift {
	int count;
	double terms[DRIFT_TERMS][TUNING_POINTS]; /* orthonormal */
};

void drift_init(struct drift *drift, int count);

/* Takes from `series` the spline that fits it best. */
void drift_remove(const struct drift *drift, double *series);

double dot(const double *a, const double *b, int count);
