#include "keys.h"

static const char *const convention_names[] = { "american", "european", NULL };
static const char *const require_zero_names[] = { "auto", "false", "true", NULL };
static const char *const frozen_words[] = { "off", [-FROZEN_AFTER_AUTO] = "auto", NULL };
static const char *const model_names[] = { "M15", "M15L", NULL };
static const char *const buffer_set_names[] = { "auto", "usa", "nist", NULL };

#define MOST_MV 30000

#define ENTRY struct conf_channel

static const struct setting_info keys[] = {
	{ "label", TEXT(label, text_codec),
	  .help = "Words of your own for it, on the panel and in Home Assistant." },
	{ "bus", NAME(bus, SECTION_BUSES),
	  .help = "The bus that the sensor is on. Every probe needs it but \"analog\", "
	          "\"current-loop\", \"w1\" and \"vote\"." },
	{ "probe", TEXT(probe, probe_codec), .required = true,
	  .help = "The driver or probe description; aquactl probes lists them." },
	{ "address", INTEGER(address, 1, 255),
	  .help = "The sensor's Modbus address. Left out: the probe's factory address." },
	{ "input", INTEGER(input, 1, MAX_ENTRIES), .fallback = "1",
	  .help = "Which sensor of a board that has several." },
	{ "model", WORD(model, model_names), .fallback = "M15",
	  .help = "TSS: the sensor's model, on input 2 of a Model 4000, which does not tell." },
	{ "measure", WORD(core.measure, measure_names + MEASURE_DO), .first_choice = MEASURE_DO,
	  .help = "What the channel measures. It may be left out where the sensor tells its type, "
	          "or its description has one measure." },
	{ "unit_label", TEXT(core.unit_label, text_codec),
	  .help = "With measure \"other\": the unit that is shown, such as \"mS/cm\" or \"m\"." },
	{ "serial", TEXT(core.serial, text_codec),
	  .help = "The serial number of the only sensor that will do; another is a fault. A sensor "
	          "that gives none is taken to have this one. With \"w1\": the "
	          "thermometer's id, which may be left out where there is only one." },
	{ "enabled", BOOLEAN(core.enabled), .fallback = "true",
	  .help = "A disabled channel is not polled, and raises no alarm." },
	{ "poll", DURATION(core.poll_us, 0.01, MINUTE), .fallback = "1s",
	  .help = "The time between two samples." },
	{ "max_age", DURATION(core.max_age_us, 0.02, HOUR),
	  .help = "With no sample for this long, the channel is not responding. Left out: 10s or "
	          "three polls, whichever is longer." },
	{ "frozen_after", DURATION(core.frozen_after_us, 0, 30 * DAY), .choices = frozen_words,
	  .fallback = "auto",
	  .help = "A raw value that stays exactly the same for this long is a fault. \"auto\" only "
	          "asks for maintenance, after 6 h of DO or 24 h of pH." },
	{ "dampening", DURATION(core.dampening_us, 0, 300), .fallback = "32s",
	  .help = "The length of the moving average: a step is complete after this long. Left out "
	          "on a vote: none." },
	{ "calibration_due", DURATION(core.calibration_due_us, 0, 3650 * DAY), .fallback = "0s",
	  .help = "Ask for maintenance this long after a calibration; 0 never asks." },

	{ "sources", NAMES(core.vote.sources, names_codec, SECTION_CHANNELS),
	  .help = "With probe \"vote\": the channels that this one is made of." },
	{ "pick", WORD(core.vote.pick, pick_names), .fallback = "median",
	  .help = "Vote: \"median\" or \"mean\" of the sources that are ok and not held, for "
	          "probes in "
	          "the same water. \"lowest\" and \"highest\" may span tanks, so a held source "
	          "counts "
	          "with its frozen value, and a faulty one is a fault." },
	{ "disagree", NUMBER(core.vote.disagree, 0, 1e6),
	  .help = "Vote: sources further apart than this, in the vote's unit, raise an alarm; 0 "
	          "never "
	          "does. Left out with \"median\" or \"mean\": 1 mg/L, 10 %sat, 0.5 pH or 100 "
	          "mV." },

	{ "temperature_channel", NAME(core.temperature_channel, SECTION_CHANNELS),
	  .help = "Take the water's temperature from another channel." },
	{ "manual_temperature", NUMBER(core.manual_temperature_c, -10, 150), .unit = "°C",
	  .help = "Take the water to have this temperature." },
	{ "temperature_offset", NUMBER(core.temperature_offset_c, -20, 20), .unit = "°C",
	  .fallback = "0", .help = "Added to the temperature." },

	{ "unit", WORD(core.unit, do_unit_names), .fallback = "ppm",
	  .help = "DO: the unit of the reading, of set points and of output scales." },
	{ "salinity", NUMBER(core.salinity, 0, 45), .unit = "ppt", .fallback = "0",
	  .help = "DO: the water's salinity." },
	{ "pressure", NUMBER(core.pressure_kpa, 50, 200), .unit = "kPa", .fallback = "101.325",
	  .help = "DO: the air pressure at the site, not corrected to sea level." },
	{ "sensor_compensates", BOOLEAN(core.sensor_compensates), .fallback = "false",
	  .help = "DO: the sensor has already corrected its mg/L for salinity, so aquad must not "
	          "do it again." },

	{ "convention", WORD(core.convention, convention_names), .fallback = "american",
	  .help = "ORP: \"european\" reverses the sign." },
	{ "min_slope", NUMBER(core.min_slope_percent, 50, 100), .unit = "%", .fallback = "90",
	  .help = "pH: the lowest share of the Nernst slope that a calibration accepts." },
	{ "buffers", WORD(core.buffers, buffer_set_names), .fallback = "auto",
	  .help = "pH: the set of buffers that point auto recognises." },
	{ "require_zero", WORD(core.require_zero, require_zero_names), .fallback = "auto",
	  .help = "TSS: whether a sensor needs a zero before it is trusted; \"auto\" asks it of "
	          "those that report light." },
	{ "curve", LIST(core.curve, curve_codec),
	  .help = "TSS: up to 12 rising points, each measured and true mg/L, that correct the "
	          "reading." },

	{ "iio", TEXT(iio, adc_codec),
	  .help = "With \"analog\" and \"current-loop\": the ADC, as device and channel: "
	          "\"ads1015:voltage0\"." },
	{ "adc_bits", INTEGER(circuit.adc_bits, 6, 31),
	  .help = "The bits of the ADC's highest code, without the sign. Only for a chip that "
	          "aquad does not know, and whose driver does not tell." },
	{ "stage_offset", NUMBER(circuit.stage_offset_mv, -MOST_MV, MOST_MV), .unit = "mV",
	  .fallback = "0", .help = "What the ADC sees while the sensor gives 0 mV." },
	{ "stage_gain", NUMBER(circuit.stage_gain, -10000, 10000), .fallback = "1",
	  .help = "The front end's gain: the ADC sees stage_offset + stage_gain × the sensor's "
	          "mV." },
	{ "air_mv", NUMBER(circuit.air_mv, -MOST_MV, MOST_MV), .unit = "mV",
	  .help = "Analog DO: what the cell gives in air, before the front end." },
	{ "zero_mv", NUMBER(circuit.zero_mv, -MOST_MV, MOST_MV), .unit = "mV", .fallback = "0",
	  .help = "Analog DO: what the cell gives with no oxygen." },
	{ "temperature_coefficient", NUMBER(circuit.percent_per_c, 0, 6), .unit = "%/°C",
	  .fallback = "0",
	  .help = "Analog DO: how much more the cell gives for each degree, if it does not correct "
	          "that itself. air_mv is then its signal at 25 °C." },
	{ "thermometer", WORD(circuit.thermometer, thermometer_names + THERMOMETER_PT100),
	  .first_choice = THERMOMETER_PT100,
	  .help = "Analog temperature: the element, which lies between the ADC and ground." },
	{ "divider", NUMBER(circuit.divider_ohms, 10, 1e6), .unit = "Ω",
	  .help = "Analog temperature: the resistor between the supply and the element." },
	{ "supply_mv", NUMBER(circuit.supply_mv, 100, MOST_MV), .unit = "mV",
	  .help = "Analog temperature: the supply of that resistor. Otherwise the ADC's own "
	          "supply, "
	          "if that is under the top of its range." },
	{ "shunt", NUMBER(circuit.shunt_ohms, 1, 1000), .unit = "Ω",
	  .help = "Current loop: the resistor that the ADC measures across. It must leave room to "
	          "see 21 mA." },
	{ "min", NUMBER(circuit.min, -1e6, 1e6),
	  .help = "Current loop: the reading at 4 mA. For DO, in the unit that the config file "
	          "gives the channel." },
	{ "max", NUMBER(circuit.max, -1e6, 1e6), .help = "Current loop: the reading at 20 mA." },
};

const struct section_table channel_table = {
	.info = { "channels", "Each channel is one measurement from one sensor, or a vote among "
	                      "other channels." },
	.noun = "channel",
	ROWS(keys),
	NAMED(channels, channel_count),
};
