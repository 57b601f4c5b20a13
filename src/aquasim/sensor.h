/* One simulated sensor: the water that it is in, and what is wrong with it. */
#pragma once

#include "aquad/base/serial.h"
#include "aquad/base/text.h"

struct water {
	double do_mg_l;
	double temperature_c;
	double salinity;
	double tss_mg_l;
	double ph;
	double orp_mv;
};

/* Where a sensor is connected. The first one on a port decides the port's settings. */
struct wiring {
	int address;
	int input;
	int baud;
	int parity; /* enum parity */
	int stop_bits;
	int framing; /* enum framing */
};

struct sensor {
	char name[NAME_SIZE]; /* empty on a board's unused input */
	const struct player *player;
	struct device *device; /* NULL until it is connected */
	struct wiring wiring;

	int model; /* in the player's list */
	char serial[SERIAL_SIZE];
	int status; /* the device's own code; 0 is good on all of them */
	int delay_ms;
	struct water water;

	bool unplugged;
	bool never_zeroed;
	double zero_mg_l;
	uint64_t polls;

	struct basin *basin;
	struct replay *replay;
};

/* In ordinary water. `number` makes the serial number. */
struct sensor sensor_make(const struct player *player, const char *name, int number);

/* Takes "key=value" words, ended by NULL: all of them or none. */
bool sensor_set(struct sensor *sensor, const char *const *pairs, struct refusal *why);
void sensor_show(const struct sensor *sensor, struct text *text);

/* Another sensor, fresh from the factory, takes its place in the same water. */
void sensor_swap(struct sensor *sensor, int number);

/* The water that it is in now reads as 0 mg/L of solids. */
void sensor_zero(struct sensor *sensor);

/* A master has read it. */
void sensor_polled(struct sensor *sensor);

/* 1 in air-saturated water. */
double water_saturation(const struct water *water);

/* What a probe that assumes this salinity makes of the saturation. */
double water_do_assuming(const struct water *water, double salinity);
