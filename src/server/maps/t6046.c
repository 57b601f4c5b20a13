/* Twinno T6046 and Icon D700, which have the same registers. */
#include <math.h>

#include "aquad/core/ph.h"
#include "maps.h"

#define ASSUMED_PH_CELSIUS 25

/* NaN is kept for faults, since a master takes it for one. */
static double or_zero(double mv)
{
	return isnan(mv) ? 0 : mv;
}

/* What the electrode gives at the present reading; NaN for a sensor that is none. */
static double electrode_mv(const struct channel_state *channel)
{
	double celsius = channel->reading.temperature_c;

	if (channel->measure == MEASURE_PH)
		return ph_electrode_mv(&channel->constants, channel->reading.base,
		                       isnan(celsius) ? ASSUMED_PH_CELSIUS : celsius);
	return channel->measure == MEASURE_ORP ? channel->reading.base : (double)NAN;
}

static double read_temperature_mv(const struct row_ref *at)
{
	return if_ok(at, or_zero(at->channel->sample.temperature_mv));
}

static double read_signal_mv(const struct row_ref *at)
{
	double mv = at->channel->sample.signal_mv;

	return if_ok(at, or_zero(isnan(mv) ? electrode_mv(at->channel) : mv));
}

static const struct row registers[] = {
	{ 0, 0, CHANNEL, FLOAT32, "temperature", read_temperature, NULL,
	  "In °C. NaN unless the status is ok." },
	{ 2, 0, CHANNEL, FLOAT32, "value", read_value, NULL,
	  "The reading, in the channel's unit. NaN unless the status is ok." },
	{ 4, 0, CHANNEL, FLOAT32, "temperature_voltage", read_temperature_mv, NULL,
	  "In mV; 0 if the probe gives none. NaN unless the status is ok." },
	{ 6, 0, CHANNEL, FLOAT32, "voltage", read_signal_mv, NULL,
	  "The sensor's signal in mV. If the probe gives none: the electrode's mV at this pH, the "
	  "ORP itself, or 0. NaN unless the status is ok." },
};

/* The manuals list function 16 but no register for it, so it gets exception 02. */
#define FOUR_FLOATS(name)                                                                          \
	{                                                                                          \
		.title = (name),                                                                   \
		.line = "The analyzer leaves the factory at 9600 baud, even parity, 1 stop bit "   \
			"and address 1.",                                                          \
		.functions = SERVES(3) | SERVES(4) | SERVES(16), .room = { [CHANNEL] = 1 },        \
		.tables[INPUT_REGISTERS] = TABLE(registers, 8),                                    \
		.tables[HOLDING_REGISTERS] = TABLE(registers, 8), .low_word_first = true,          \
	}

const struct register_map t6046_map = FOUR_FLOATS("Twinno T6046");
const struct register_map d700_map = FOUR_FLOATS("Icon D700");
