/* Where a relay or an output meets the hardware: a pin or a DAC channel, and its level. */
#pragma once

#include "aquad/config/conf.h"
#include "dac.h"
#include "pin.h"

#define MAX_TERMINALS (2 * MAX_ENTRIES)

enum terminal_kind { TERMINAL_PIN, TERMINAL_DAC };

/* A level is 1 or 0 at a pin, and mA or V at a DAC. */
struct terminal_settings {
	enum terminal_kind kind;
	char address[HARDWARE_NAME_SIZE]; /* empty: no hardware */
	double stop_level;
	bool active_low;
	struct dac_circuit circuit;
	double lowest; /* the levels that the DAC must reach */
	double highest;
};

struct terminal {
	struct terminal_settings settings;
	bool found; /* `pin` or `dac` is filled in */
	struct pin pin;
	struct dac dac;
	double level; /* the last one driven */
	char fault[DETAIL_SIZE];
};

/* Relays first, then outputs. */
int terminal_count(const struct conf *conf);
struct terminal_settings terminal_settings_at(const struct conf *conf, int index);

/* Drives nothing. A failure is left in `fault`. */
bool terminal_find(struct terminal *terminal, struct dac_list *dacs);

/* The index of the found terminal, other than this one, that has the same pin or DAC; or NONE. */
int terminal_twin(const struct terminal *terminal, const struct terminal *others, int count);

/* It must have been found. A failure is left in `fault`, and it has to be found again. */
bool terminal_drive(struct terminal *terminal, struct dac_list *dacs, double level);

/* Drives the stop level. Logs a failure, or the earlier one that left it unfound. */
bool terminal_stop(struct terminal *terminal, struct dac_list *dacs);

void terminal_fail(struct terminal *terminal, const char *fault);
void terminal_release(struct terminal *terminal);
