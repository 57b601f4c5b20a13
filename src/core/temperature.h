/* Resistance thermometers. */
#pragma once

#include "aquad/core/sample.h"

#define ZERO_CELSIUS_K 273.15

/* NaN for no thermometer, and for ohms that the element cannot have. */
double thermometer_celsius(enum thermometer thermometer, double value);
