/* Hamilton's Arc probes: low word first. `model` is the unit that the probe is set to. */
#include "../player.h"
#include "aquad/core/ph.h"

#define MAIN 2089
#define TEMPERATURE 2409
#define BLOCK_REGISTERS 10

#define STATUS_ERROR 0x10
#define FAILED_VALUE (-999.0)
#define OXYGEN_IN_AIR_PERCENT 20.95

struct measurement {
	uint32_t unit;
	double value;
	double min;
	double max;
};

/* A block can be read only whole. */
static void lay_out_block(struct window *window, int first, const struct measurement *measurement,
                          int status)
{
	if (window->first != first || window->count != BLOCK_REGISTERS)
		return;
	window_long(window, first, BYTES_CDAB, measurement->unit);
	window_float(window, first + 2, BYTES_CDAB,
	             status & STATUS_ERROR ? FAILED_VALUE : measurement->value);
	window_long(window, first + 4, BYTES_CDAB, (uint32_t)status);
	window_float(window, first + 6, BYTES_CDAB, measurement->min);
	window_float(window, first + 8, BYTES_CDAB, measurement->max);
}

static void lay_out_probe(const struct sensor *sensor, const struct measurement *by_model,
                          struct window *window)
{
	const struct measurement celsius = { 0x4, sensed_water(sensor)->temperature_c, -20, 130 };

	lay_out_block(window, MAIN, &by_model[sensor->model], sensor->status);
	lay_out_block(window, TEMPERATURE, &celsius, 0);
	window_text(window, 1031, 8, "aquasim", true);
	window_text(window, 1279, 8, "aquasim", true);
	window_text(window, 1311, 8, sensor->serial, true);
}

static void lay_out_visiferm(const struct device *device, struct window *window)
{
	const struct water *water = sensed_water(&device->sensors[0]);
	const struct measurement by_model[] = {
		{ 0x20, 100 * water_saturation(water), 0, 300 },
		{ 0x10, OXYGEN_IN_AIR_PERCENT * water_saturation(water), 0, 62.85 },
		{ 0x80, water_do_assuming(water, 0), 0, 25 },
		{ 0x40, 1000 * water_do_assuming(water, 0), 0, 25000 },
	};

	lay_out_probe(&device->sensors[0], by_model, window);
}

static void lay_out_ph(const struct device *device, struct window *window)
{
	const struct water *water = sensed_water(&device->sensors[0]);
	const struct measurement by_model[] = {
		{ 0x1000, water->ph, 0, 14 },
		{ 0x200000, ph_ideal_mv(water->ph, water->temperature_c), -414, 414 },
	};

	lay_out_probe(&device->sensors[0], by_model, window);
}

#define PROBE                                                                                      \
	.address = 1, .baud = 19200, .stop_bits = 2, .answer = device_answer_reads,                \
	.poll_register = TEMPERATURE

const struct player hamilton_players[] = {
	{ "hamilton-visiferm", WORDS("%sat", "%vol", "mg/L", "ug/L"), PROBE,
	  .lay_out = lay_out_visiferm },
	{ "hamilton-arc-ph", WORDS("pH", "mV"), PROBE, .lay_out = lay_out_ph },
	{ 0 },
};
