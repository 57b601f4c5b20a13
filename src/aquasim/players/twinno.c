/* The Twinno T6046 and the Icon D700 share one map: four floats, low word first. */
#include "../player.h"
#include "aquad/core/ph.h"

enum d700_model { PH, ORP };

/* The manuals give no law for these two voltages. */
#define THERMOMETER_MV 100.0
#define MV_IN_AIR 400.0

static void lay_out_floats(struct window *window, double temperature_c, double value, double mv)
{
	window_float(window, 0, BYTES_CDAB, temperature_c);
	window_float(window, 2, BYTES_CDAB, value);
	window_float(window, 4, BYTES_CDAB, THERMOMETER_MV);
	window_float(window, 6, BYTES_CDAB, mv);
}

static void lay_out_t6046(const struct device *device, struct window *window)
{
	const struct water *water = sensed_water(&device->sensors[0]);

	lay_out_floats(window, water->temperature_c, water_do_assuming(water, 0),
	               MV_IN_AIR * water_saturation(water));
}

static void lay_out_d700(const struct device *device, struct window *window)
{
	const struct water *water = sensed_water(&device->sensors[0]);

	if (device->sensors[0].model == ORP)
		lay_out_floats(window, water->temperature_c, water->orp_mv, water->orp_mv);
	else
		lay_out_floats(window, water->temperature_c, water->ph,
		               ph_ideal_mv(water->ph, water->temperature_c));
}

#define METER                                                                                      \
	.address = 1, .baud = 9600, .parity = PARITY_EVEN, .stop_bits = 1,                         \
	.answer = device_answer_reads, .poll_register = 2

const struct player twinno_players[] = {
	{ "twinno-t6046", WORDS("DO"), METER, .lay_out = lay_out_t6046 },
	{ "icon-d700", WORDS("pH", "ORP"), METER, .lay_out = lay_out_d700 },
	{ 0 },
};
