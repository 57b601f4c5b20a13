/* The terminals of a Modbus I/O module: its relays, inputs and outputs. */
#pragma once

#include "aquad/base/text.h"

#define MODULE_RELAYS 32
#define MODULE_INPUTS 8
#define MODULE_OUTPUTS 8

/* What a flash does that arrives during a flash. No source says which the real boards do. */
enum renewal { RENEWAL_RESTART, RENEWAL_IGNORE, RENEWAL_DROP };

struct module_relay {
	bool on;
	int64_t flips_at_us; /* the end of its flash; 0 without one */
	int mode;            /* Waveshare's; it outlasts a power cut */
	int64_t moved_us;
	int64_t on_us; /* in all, until it last moved */
	unsigned switches;
	unsigned ons;
	unsigned pulses;
};

struct module {
	struct module_relay relays[MODULE_RELAYS];
	int inputs[MODULE_INPUTS];
	uint16_t outputs_ua[MODULE_OUTPUTS];
	unsigned writes;
	int longest_pulse_ms;
	bool runs_equipment; /* which holds its address */

	/* Its habits. Points count from 1, and 0 is none. */
	int first_coil;
	int stuck;
	int linkage;
	int renewal; /* enum renewal */
	int off_is_ignored;
};

/* Points count from 0 here. A flash that is over ends when its relay is next looked at. */
bool module_relay_is_on(struct module *module, int point);
void module_switch(struct module *module, int point, bool on);

/* How long it has been on, in all. */
int64_t module_time_on_us(struct module *module, int point, int64_t now_us);

/* The relay is `on` for so long, and then the opposite. */
void module_flash(struct module *module, int point, bool on, int duration_ms);

int module_mode(const struct module *module, int point);
void module_set_mode(struct module *module, int point, int mode);

void module_set_output(struct module *module, int point, uint16_t current_ua);

/* All is off after a power cut. The counters go on. */
void module_power_up(struct module *module);

void module_show_relays(struct module *module, int count, struct text *text);
void module_show_outputs(const struct module *module, struct text *text);
