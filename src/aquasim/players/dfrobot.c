/* DFRobot's RS-485 probes. They have no serial number and no status. */
#include "../player.h"

/* What the mg/L of captured SEN0681 replies implies. */
#define SEAWATER_SALINITY 30

static void lay_out_oxygen(const struct water *water, double salinity, struct window *window)
{
	window_float(window, 0, BYTES_ABCD, water_saturation(water));
	window_float(window, 2, BYTES_ABCD, water_do_assuming(water, salinity));
	window_float(window, 4, BYTES_ABCD, water->temperature_c);
}

static void lay_out_sen0680(const struct device *device, struct window *window)
{
	lay_out_oxygen(sensed_water(&device->sensors[0]), 0, window);
}

static void lay_out_sen0681(const struct device *device, struct window *window)
{
	lay_out_oxygen(sensed_water(&device->sensors[0]), SEAWATER_SALINITY, window);
}

static void lay_out_sen0708(const struct device *device, struct window *window)
{
	window_unsigned(window, 0, 100 * sensed_water(&device->sensors[0])->ph);
	window_signed(window, 1, 10 * sensed_water(&device->sensors[0])->temperature_c);
}

static void lay_out_sen0709(const struct device *device, struct window *window)
{
	window_signed(window, 0, sensed_water(&device->sensors[0])->orp_mv);
	window_signed(window, 1, 10 * sensed_water(&device->sensors[0])->temperature_c);
}

#define PROBE .address = 1, .baud = 4800, .stop_bits = 1, .answer = device_answer_reads

const struct player dfrobot_players[] = {
	{ "dfrobot-sen0680", WORDS("DO"), PROBE, .lay_out = lay_out_sen0680 },
	{ "dfrobot-sen0681", WORDS("DO"), PROBE, .lay_out = lay_out_sen0681 },
	{ "dfrobot-sen0708", WORDS("pH"), PROBE, .lay_out = lay_out_sen0708 },
	{ "dfrobot-sen0709", WORDS("ORP"), PROBE, .lay_out = lay_out_sen0709 },
	{ 0 },
};
