#include "keys.h"

#define ENTRY struct conf_output

static bool follows_loop(const struct conf_entry *entry)
{
	return ((const ENTRY *)entry)->core.source == SOURCE_LOOP;
}

static const struct setting_info keys[] = {
	{ "channel", NAME(core.channel, SECTION_CHANNELS),
	  .help = "The channel that the output follows. Needed unless source is \"remote\" or "
	          "\"loop\"." },
	{ "source", WORD(core.source, source_names), .fallback = "primary",
	  .help = "The channel's reading, its temperature, what a Modbus client writes, or a "
	          "loop's output." },
	{ "loop", NAME(core.loop, SECTION_LOOPS),
	  .help = "The loop whose output is sent. With no channel, it implies source \"loop\"." },
	{ "side", WORD(core.side, loop_side_names),
	  .help = "With a loop whose action is \"both\": what this output does to the reading. "
	          "Other loops have only one side." },
	{ "range", WORD(core.range, output_range_names), .fallback = "4-20mA",
	  .help = "The electrical range." },
	{ "min", READING(core.min),
	  .help = "The reading at the start of the range, in the channel's unit or °C. Needed "
	          "unless source is \"remote\" or \"loop\". On a loop it is percent of the "
	          "loop's output, and 0 if left out." },
	{ "max", READING(core.max),
	  .help = "The reading at the end of the range; more than min. On a loop, 100 if left "
	          "out." },
	{ "on_fault", WORD(core.on_fault, output_fallback_names), .fallback = "low",
	  .follows_loop = follows_loop,
	  .help = "The level while the channel has a fault or is starting. The NAMUR NE43 levels "
	          "are 3.5 and 21.5 mA. With no reading to hold, \"hold\" means \"low\". Left out "
	          "on a loop: it follows the loop's on_fault." },
	{ "fallback_channel", NAME(core.fallback_channel, SECTION_CHANNELS),
	  .help = "While the output's own channel is disabled or not responding, send this "
	          "channel's temperature, scaled 0 to 50 °C." },
	{ "remote_timeout", DURATION(core.remote_timeout_us, 0, 7 * DAY), .fallback = "0s",
	  .help = "An output driven over Modbus goes to its fault level when it has not been "
	          "written for this long. 0 waits for ever." },
	{ "trim_low", NUMBER(core.trim_low, -2, 2), .fallback = "0",
	  .help = "Added at the lower electrical end, in mA or V. aquactl trim sets it." },
	{ "trim_high", NUMBER(core.trim_high, -2, 2), .fallback = "0",
	  .help = "Added at the upper electrical end, in mA or V." },

	{ "iio", TEXT(iio, dac_codec), .file_only = true,
	  .help = "The DAC, as device and channel: \"ad5755:current0\". With neither this nor "
	          "module, the output is computed and served, and drives no hardware." },
	POINT_ROWS("output"),
	{ "dac_bits", INTEGER(dac_bits, 6, 24), .fallback = "16",
	  .help = "The DAC's resolution, which the kernel does not tell." },
	{ "stage_gain", NUMBER(stage_ma_per_v, -1000, 1000), .unit = "mA/V", .fallback = "0",
	  .help = "The gain of the current stage behind a voltage DAC; 0 where there is none." },
	{ "stage_offset", NUMBER(stage_offset_ma, -30, 30), .unit = "mA", .fallback = "0",
	  .help = "What that stage gives at 0 V." },
};

const struct section_table output_table = {
	.info = { "outputs", "Analog outputs." },
	.noun = "output",
	ROWS(keys),
	NAMED(outputs, output_count),
};
