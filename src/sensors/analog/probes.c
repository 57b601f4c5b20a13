/* The probes that are on no bus: those wired to the board itself, and the vote. */
#include "../probe.h"
#include "aquad/config/conf.h"

#define EVERY_MEASURE (MEASURE_BIT(MEASURE_COUNT) - MEASURE_BIT(MEASURE_DO))

const struct probe analog_probe = {
	.info = { .name = ANALOG_PROBE,
	          .title = "Electrode, galvanic cell or thermometer on an ADC",
	          .evidence = "the Nernst equation and IEC 60751; not tried on hardware",
	          .measures = MEASURE_BIT(MEASURE_DO) | MEASURE_BIT(MEASURE_PH) |
	                      MEASURE_BIT(MEASURE_ORP) | MEASURE_BIT(MEASURE_TEMPERATURE),
	          .no_bus = true },
	.inputs = 1,
};

const struct probe current_loop_probe = {
	.info = { .name = CURRENT_LOOP_PROBE,
	          .title = "Any 4-20 mA transmitter, over a shunt on an ADC",
	          .evidence = "NAMUR NE43; not tried on hardware",
	          .measures = EVERY_MEASURE,
	          .no_bus = true },
	.inputs = 1,
};

const struct probe w1_probe = {
	.info = { .name = W1_PROBE,
	          .title = "DS18B20 thermometer on 1-Wire",
	          .evidence = "Linux's w1_therm driver; not tried on hardware",
	          .measures = MEASURE_BIT(MEASURE_TEMPERATURE),
	          .no_bus = true },
	.inputs = 1,
};

const struct probe vote_probe = {
	.info = { .name = VOTE_PROBE,
	          .title = "Median, mean, lowest or highest of other channels",
	          .evidence = "no sensor of its own",
	          .measures = EVERY_MEASURE,
	          .no_bus = true },
};
