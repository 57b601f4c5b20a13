/* Twinno T6046 and Icon D700, which have the same registers. */
#include "maps.h"

static double read_temperature_mv(const struct row_ref *at)
{
	return if_ok(at, at->channel->sample.temperature_mv);
}

static double read_signal_mv(const struct row_ref *at)
{
	return if_ok(at, at->channel->sample.signal_mv);
}

static const struct row registers[] = {
	{ 0, 0, CHANNEL, FLOAT32, "temperature", read_temperature, NULL,
	  "In °C. NaN unless the status is ok." },
	{ 2, 0, CHANNEL, FLOAT32, "value", read_value, NULL,
	  "The reading, in the channel's unit. NaN unless the status is ok." },
	{ 4, 0, CHANNEL, FLOAT32, "temperature_voltage", read_temperature_mv, NULL,
	  "In mV. NaN unless the status is ok and the probe gives it." },
	{ 6, 0, CHANNEL, FLOAT32, "voltage", read_signal_mv, NULL,
	  "The sensor's signal in mV. NaN unless the status is ok and the probe gives it." },
};

/* The manuals list function 16 but no register for it, so it gets exception 02. */
#define FOUR_FLOATS(name)                                                                          \
	{                                                                                          \
		.title = (name), .functions = SERVES(3) | SERVES(4) | SERVES(16),                  \
		.room = { [CHANNEL] = 1 }, .tables[INPUT_REGISTERS] = TABLE(registers, 8),         \
		.tables[HOLDING_REGISTERS] = TABLE(registers, 8), .low_word_first = true,          \
	}

const struct register_map t6046_map = FOUR_FLOATS("Twinno T6046");
const struct register_map d700_map = FOUR_FLOATS("Icon D700");
