/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * Oxygen in air-saturated water, after Benson and Krause.
 */
#pragma once

#define STANDARD_PRESSURE_KPA 101.325

/* NaN at or past the boiling point. */
double oxygen_solubility_mg_l(double temperature_c, double salinity, double pressure_kpa);

/* What salt water holds, as a share of what fresh water holds. */
double oxygen_salinity_factor(double temperature_c, double salinity);
