#include "probes.h"

#include <math.h>

#include "aquad/core/ph.h"

#define WATER_C 20

/* In mg/L it stops the aerator, and as a pH it starts the pump. */
#define OTHER_WATER_READS 6.0

void probes_init(struct world *world)
{
	for (int i = 0; i < PROBES; i++) {
		struct probe *probe = &world->probes[i];

		if (water_of_probe(i) == OXYGEN)
			lag_init(&probe->sensed, world->basin.oxygen_mg_l, OXYGEN_PROBE_T90_S, 0);
		else
			lag_init(&probe->sensed, world->tank.ph, PH_PROBE_T90_S, PH_PROBE_DELAY_S);
		probe->response = 1;
	}
}

static double noise_of(int probe)
{
	return water_of_probe(probe) == OXYGEN ? 0.02 : 0.01;
}

double probes_calibrated(const struct world *world, int probe, double value)
{
	const struct constants *constants = &world->panel.constants[probe];

	return water_of_probe(probe) == OXYGEN
	               ? constants->gain * value + constants->offset
	               : ph_of_electrode(constants, ph_ideal_mv(value, WATER_C), WATER_C);
}

double probes_reading(const struct world *world, int probe)
{
	return probes_calibrated(world, probe,
	                         world->probes[probe].response * world->probes[probe].sensed.value);
}

double probes_noises_above(const struct world *world, int probe, double value)
{
	double sensed = world->probes[probe].response * world->probes[probe].sensed.value;
	double reading = probes_calibrated(world, probe, sensed);

	return (reading - value) /
	       (probes_calibrated(world, probe, sensed + noise_of(probe)) - reading);
}

static double measured(struct world *world, int probe, double value)
{
	return round(100 * (value + noise_of(probe) * dice_normal(&world->dice))) / 100;
}

static struct sample healthy_sample(struct world *world, int index)
{
	const struct probe *probe = &world->probes[index];
	struct sample sample = sample_blank();

	sample.signal = water_of_probe(index) == OXYGEN ? SIGNAL_DO_MG_L : SIGNAL_PH;
	sample.value = measured(world, index, probe->response * probe->sensed.value);
	sample.thermometer = THERMOMETER_CELSIUS;
	sample.temperature = WATER_C;
	copy_text(sample.model, NAME_SIZE, water_of_probe(index) == OXYGEN ? "M10" : "M51");
	copy_text(sample.serial, SERIAL_SIZE, site_serial(index));
	return sample;
}

static void tell_lie(struct world *world, int index, enum ailment ailment, struct sample *sample)
{
	struct probe *probe = &world->probes[index];

	switch (ailment) {
	case FLAGGED:
		sample->status = STATUS_SENSOR_ERROR;
		break;
	case WARMING_UP:
		sample->status = STATUS_STARTING;
		break;
	case SPIKING:
		if (!dice_one_in(&world->dice, 100))
			break;
		sample->value = dice_between(&world->dice, 0.5, 13);
		probe->spiked_us = world->board.now_us;
		break;
	case FROZEN:
		sample->value = probe->last_sent;
		break;
	case ZEROS:
		sample->value = sample->temperature = 0;
		break;
	case OTHER_WATER:
		sample->value = measured(world, index, OTHER_WATER_READS);
		copy_text(sample->serial, SERIAL_SIZE, "9000");
		break;
	default:
		break;
	}
}

static enum ailment ailment_now(struct world *world, int index)
{
	struct probe *probe = &world->probes[index];
	enum ailment ailment = world_ailment(world, index);

	if (ailment != LOOSE_PLUG)
		return ailment;
	if (probe->bad_polls == 0 && dice_one_in(&world->dice, 60))
		probe->bad_polls = 1 + dice_below(&world->dice, 6);
	if (probe->bad_polls == 0)
		return HEALTHY;
	probe->bad_polls--;
	return dice_one_in(&world->dice, 2) ? UNPLUGGED : FLAGGED;
}

void probes_poll(struct world *world, int channel)
{
	int index = channel == REDOX ? ACIDITY : channel;
	struct probe *probe = &world->probes[index];
	enum ailment ailment = ailment_now(world, index);

	if (ailment == MUTE)
		return;
	if (ailment == UNPLUGGED) {
		controller_sample(world->controller, channel, NULL);
		return;
	}

	struct sample sample = healthy_sample(world, ailment == OTHER_MEASURE ? index ^ 1 : index);
	if (channel == REDOX) {
		sample.signal = SIGNAL_ORP_MV;
		sample.value = 600 - 59 * sample.value;
	} else {
		tell_lie(world, index, ailment, &sample);
		probe->said_warming_up = sample.status == STATUS_STARTING;
		if (ailment != OTHER_MEASURE)
			probe->last_sent = sample.value;
	}
	controller_sample(world->controller, channel, &sample);
}
