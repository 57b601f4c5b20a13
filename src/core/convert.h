/* From a sample to a reading: conversion, field calibration and compensation. */
#pragma once

#include "aquad/core/state.h"

#define MOST_SATURATION_PERCENT 600

/* A sample in the terms that calibration works in. */
struct measurement {
	double x; /* DO and TSS in mg/L, pH and ORP in mV, °C, or the unit of `other` */
	/* What compensation multiplies by: the salinity factor, or ORP's sign. */
	double factor;
	double temperature_c; /* NaN for none */
};

struct verdict {
	enum status status;
	char detail[DETAIL_SIZE];
	uint32_t sources;       /* of a vote: those whose faults are all that is wrong */
	bool lacks_temperature; /* from another channel, and nothing else is known to be wrong */
};

struct verdict verdict_of(enum status status, const char *format, ...) PRINTF_LIKE(2, 3);

struct range {
	double min;
	double max;
};

/* The temperature that a pH measurement is worked out at. */
double measurement_ph_celsius(const struct measurement *measurement);

/* In mg/L, pH, mV or °C; `other` is bounded only to keep its arithmetic sane. */
struct range measure_range(enum measure measure, bool low_range);

/* For a sample whose status is ok. `lender` is the channel that lent it `lent_c`, or NULL. */
struct verdict convert_sample(const struct channel_state *channel,
                              const struct channel_state *lender, double lent_c,
                              struct measurement *measurement);

/* The compensated value under these constants. Only TSS is clamped, at the top of its range. */
double convert_base(const struct channel_state *channel, const struct constants *constants,
                    const struct measurement *measurement);

/* What only the calibrated value can show: a missing zero, a bad one, an impossible result. */
struct verdict convert_judge(const struct channel_state *channel, double base);

struct reading convert_reading(const struct channel_state *channel, double base,
                               double temperature_c);

/* From the channel's unit back to mg/L, pH, mV or °C. */
double convert_value_to_base(const struct channel_state *channel, double value,
                             double temperature_c);
