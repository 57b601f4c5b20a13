/* What is installed, and the config file that says so. The figures vary with the seed. */
#pragma once

#include "aquad/core/common.h"
#include "dice.h"

/* The pH probe may have an ORP channel too. A probe has the index of its first channel. */
enum { OXYGEN, ACIDITY, PROBES, REDOX = PROBES, CHANNELS };
enum { AERATOR, PUMP, ALARM, HORN, RELAYS };

#define HIGHEST_AERATOR_ON_MG_L 2.5
#define MAX_AGE_S 20
#define CONFIG_SIZE 2048

struct site_probe {
	int dampening_s;
	int frozen_after_s; /* 0: left out */
	bool measure_given;
	bool serial_given;
};

struct site_relay {
	double on, off;
	int on_delay_s, min_on_s, min_off_s, max_on_s, max_per_day_s;
};

struct site_limit {
	double below, above, deadband; /* NaN: left out */
	int delay_s;
	bool latch;
};

struct site {
	int poll_s;
	double blower; /* its share of the basin's full air */
	bool has_redox;
	bool has_low_alarm;
	bool has_clock_battery;
	struct site_probe probes[PROBES];
	struct site_relay aerator, pump;
	struct site_limit limits[PROBES];
	int repeat_s; /* the horn's; 0: left out */

	/* How often each was renamed, and whether the file lists the entries backwards. */
	int channel_names[CHANNELS], relay_names[RELAYS];
	bool reversed;
};

void site_choose(struct site *site, struct dice *dice);

/* Afterwards, since they lie around the set points. */
void site_choose_alarms(struct site *site, struct dice *dice);

void site_channel_name(const struct site *site, int channel, char name[NAME_SIZE]);
void site_relay_name(const struct site *site, int relay, char name[NAME_SIZE]);
const char *site_serial(int probe);

/* Without `new_keys`, those that the first release did not have are left out. */
void site_config(const struct site *site, bool new_keys, char config[CONFIG_SIZE]);
