/* Where a relay or an output meets the hardware: a pin or a DAC channel, and its level. */
#pragma once

#include "aquad/config/conf.h"
#include "dac.h"
#include "pin.h"

#define MAX_HW_OUTPUTS (2 * MAX_ENTRIES)

enum hw_output_kind { HW_OUTPUT_PIN, HW_OUTPUT_DAC };

/* A level is 1 or 0 at a pin, and mA or V at a DAC. */
struct hw_output_settings {
	enum hw_output_kind kind;
	char address[HARDWARE_NAME_SIZE]; /* empty: no hardware */
	double stop_level;
	bool active_low;
	struct dac_circuit circuit;
	double lowest; /* the levels that the DAC must reach */
	double highest;
};

struct hw_output {
	struct hw_output_settings settings;
	bool found; /* `pin` or `dac` is filled in */
	struct pin pin;
	struct dac dac;
	double level; /* the last one driven */
	char fault[DETAIL_SIZE];
};

/* Relays first, then outputs. */
int hw_output_count(const struct conf *conf);
struct hw_output_settings hw_output_settings_at(const struct conf *conf, int index);

/* Drives nothing. A failure is left in `fault`. */
bool hw_output_find(struct hw_output *output, struct dac_list *dacs);

/* The index of the found output, other than this one, that has the same pin or DAC; or NONE. */
int hw_output_twin(const struct hw_output *output, const struct hw_output *others, int count);

/* It must have been found. A failure is left in `fault`, and it has to be found again. */
bool hw_output_drive(struct hw_output *output, struct dac_list *dacs, double level);

/* Drives the stop level. Logs a failure, or the earlier one that left it unfound. */
bool hw_output_stop(struct hw_output *output, struct dac_list *dacs);

void hw_output_fail(struct hw_output *output, const char *fault);
void hw_output_release(struct hw_output *output);
