/* Suspended solids from light, and the special curve. */
#pragma once

#include "aquad/core/settings.h"

/* Absorbance times the default span: mg/L, but for the zero. NaN without light. */
double solids_of_light(const struct sample *sample);

/* How far below zero a good sensor may wander. */
double solids_repeatability_mg_l(const struct sample *sample);

/* Straight lines through the origin and the points; the last one goes on. */
double curve_true_mg_l(const struct curve *curve, double measured_mg_l);
double curve_measured_mg_l(const struct curve *curve, double true_mg_l);
