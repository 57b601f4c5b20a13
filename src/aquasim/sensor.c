#include "sensor.h"

#include <inttypes.h>
#include <stdio.h>

#include "aquad/core/oxygen.h"
#include "device.h"
#include "key.h"
#include "player.h"
#include "replay.h"

#define AT(field) offsetof(struct sensor, field)

static const char *const parities[] = { "none", "even", "odd", NULL };
static const char *const framings[] = { "rtu", "ascii", "mbap", NULL };

/* The model comes first, as its choices depend on the player, and the wiring last. */
static const struct key keys[] = {
	{ "model", KEY_WORD, AT(model) },
	{ "serial", KEY_TEXT, AT(serial), .max = SERIAL_SIZE - 1 },
	{ "status", KEY_INTEGER, AT(status), 0, UINT16_MAX },
	{ "delay_ms", KEY_INTEGER, AT(delay_ms), 0, 60000 },
	{ "do", KEY_READING, AT(water.do_mg_l) },
	{ "temperature", KEY_READING, AT(water.temperature_c) },
	{ "salinity", KEY_READING, AT(water.salinity) },
	{ "tss", KEY_READING, AT(water.tss_mg_l) },
	{ "ph", KEY_READING, AT(water.ph) },
	{ "orp", KEY_READING, AT(water.orp_mv) },
	{ "address", KEY_INTEGER, AT(wiring.address), 1, 247 },
	{ "input", KEY_INTEGER, AT(wiring.input), 1, MAX_INPUTS },
	{ "baud", KEY_INTEGER, AT(wiring.baud), 300, 921600 },
	{ "parity", KEY_WORD, AT(wiring.parity), .words = parities },
	{ "stop_bits", KEY_INTEGER, AT(wiring.stop_bits), 1, 2 },
	{ "framing", KEY_WORD, AT(wiring.framing), .words = framings },
};

enum { WIRING_KEYS = 6 };

/* Returns how many keys the sensor has: once it is connected, its wiring is fixed. */
static size_t keys_of(const struct sensor *sensor, struct key own[ARRAY_SIZE(keys)])
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		own[i] = keys[i];
	own[0].words = sensor->player->models;
	return ARRAY_SIZE(keys) - (sensor->device ? WIRING_KEYS : 0);
}

static void give_serial(struct sensor *sensor, int number)
{
	const char *prefix = sensor->player->serial_prefix;

	snprintf(sensor->serial, sizeof(sensor->serial), "%s%d", prefix ? prefix : "", number);
}

struct sensor sensor_make(const struct player *player, const char *name, int number)
{
	struct sensor sensor = {
		.player = player,
		.wiring = { player->address, 1, player->baud, player->parity, player->stop_bits },
		.water = { .do_mg_l = 2,
		           .temperature_c = 20,
		           .tss_mg_l = 3000,
		           .ph = 7,
		           .orp_mv = 150 },
	};

	copy_text(sensor.name, sizeof(sensor.name), name);
	give_serial(&sensor, number);
	return sensor;
}

bool sensor_set(struct sensor *sensor, const char *const *pairs, struct refusal *why)
{
	struct key own[ARRAY_SIZE(keys)];
	size_t count = keys_of(sensor, own);
	struct sensor draft = *sensor;

	if (!keys_set(own, count, &draft, pairs, why))
		return false;
	*sensor = draft;
	return true;
}

void sensor_show(const struct sensor *sensor, struct text *text)
{
	struct key own[ARRAY_SIZE(keys)];
	size_t count = keys_of(sensor, own);

	text_add(text, " probe=%s", sensor->player->name);
	keys_show(own, count, sensor, text);
	text_add(text, " polls=%" PRIu64 " requests=%" PRIu64, sensor->polls,
	         sensor->device->requests);
	if (sensor->replay)
		text_add(text, " rows_left=%zu", replay_rows_left(sensor->replay));
	if (sensor->player->show)
		sensor->player->show(sensor, text);
}

void sensor_swap(struct sensor *sensor, int number)
{
	give_serial(sensor, number);
	sensor->status = 0;
	sensor->unplugged = false;
	sensor->never_zeroed = true;
	sensor->zero_mg_l = 0;
}

void sensor_zero(struct sensor *sensor)
{
	sensor->status = 0;
	sensor->never_zeroed = false;
	sensor->zero_mg_l = sensor->water.tss_mg_l;
}

void sensor_polled(struct sensor *sensor)
{
	sensor->polls++;
	if (sensor->replay)
		replay_advance(sensor->replay, &sensor->water);
}

static double solubility_mg_l(const struct water *water, double salinity)
{
	return oxygen_solubility_mg_l(water->temperature_c, salinity, STANDARD_PRESSURE_KPA);
}

double water_saturation(const struct water *water)
{
	return water->do_mg_l / solubility_mg_l(water, water->salinity);
}

double water_do_assuming(const struct water *water, double salinity)
{
	if (salinity == water->salinity)
		return water->do_mg_l;
	return water_saturation(water) * solubility_mg_l(water, salinity);
}
