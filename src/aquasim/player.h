/* A player speaks one kind of device's protocol. Each family has a file in players/. */
#pragma once

#include "aquad/modbus/frame.h"
#include "device.h"
#include "key.h"
#include "sysfs.h"
#include "window.h"

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

enum plays { PLAYS_PROBE, PLAYS_MODULE, PLAYS_ANALOG };

struct player {
	const char *name;          /* aquad's `probe`, or a module's `model` */
	const char *const *models; /* the first is the default */
	const char *serial_prefix;
	enum plays kind;
	bool has_outputs; /* a module without them has relays */

	/* A board has inputs, and still answers when a sensor is unplugged. A probe has none. */
	int inputs;

	/* As it leaves the factory. */
	int address;
	int baud;
	enum parity parity;
	int stop_bits;

	/* A Modbus device answers a request; false is silence. Any other hears bytes. */
	bool (*answer)(struct device *device, const struct frame *request, struct frame *reply);
	void (*hear)(struct device *device, const uint8_t *bytes, size_t size);

	/* An analog sensor does neither: it has files. */
	void (*list_attributes)(const struct sensor *sensor, struct attributes *attributes);

	/* What device_read() serves. Reading `poll_register` counts as a poll of the sensor. */
	void (*lay_out)(const struct device *device, struct window *window);
	uint16_t poll_register;

	/* The rest is optional. `state` is zeroed at power-up. */
	const struct key *keys; /* of its sensors alone; the last has no name */
	size_t state_size;
	void (*power_up)(struct device *device);
	void (*each_second)(struct device *device);
	void (*show)(const struct sensor *sensor, struct text *text);
};

/* Each list ends with a player that has no name. */
extern const struct player analog_players[], aqualabo_players[], atlas_players[], current_players[],
	relay_players[], dfrobot_players[], hamilton_players[], insite_players[], insitu_players[],
	twinno_players[], yosemitech_players[];

/* Of a module that has them. */
int relay_count(const struct device *device);

/* NULL past the last. */
const struct player *player_at(size_t index);
const struct player *player_find(const char *name, struct refusal *why);
