/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * The glass electrode, with its isopotential point at pH 7.
 */
#pragma once

#include "aquad/core/calibration.h"

/* A perfect electrode's slope, in mV for one pH. */
double ph_nernst_mv(double temperature_c);

/* What a perfect electrode gives. */
double ph_ideal_mv(double ph, double temperature_c);

/* A calibrated electrode, one way and the other. */
double ph_of_electrode(const struct constants *electrode, double mv, double temperature_c);
double ph_electrode_mv(const struct constants *electrode, double ph, double temperature_c);
