#include "settings.h"

#include <math.h>
#include <string.h>

#include "aquad/core/state.h"

static struct hw_output_settings relay_settings(const struct conf_relay *relay)
{
	struct hw_output_settings settings = {
		.kind = HW_OUTPUT_PIN,
		.active_low = relay->active_low,
		.stop_level = relay_on_at_stop(&relay->core) != relay->active_low,
	};
	copy_text(settings.address, sizeof(settings.address), relay->gpio);
	return settings;
}

static struct hw_output_settings
output_settings(const struct conf *conf, const struct conf_output *analog, enum measure measure)
{
	const struct loop_settings *loop =
		analog->core.source == SOURCE_LOOP ? &conf->loops[analog->core.loop].core : NULL;
	struct output_settings core =
		loop ? output_on_loop(&analog->core, loop, measure) : analog->core;
	double fault_level = output_stop_level(&core);
	struct hw_output_settings settings = {
		.kind = HW_OUTPUT_DAC,
		.stop_level = output_trimmed(&analog->core, fault_level),
		.circuit.bits = analog->dac_bits,
		.circuit.gives_volts = analog->core.range == RANGE_0_1_V,
		.circuit.stage_ma_per_v = analog->stage_ma_per_v,
		.circuit.stage_offset_ma = analog->stage_offset_ma,
		.lowest = fmin(output_floor(analog->core.range), fault_level),
		.highest = fmax(output_ceiling(analog->core.range), fault_level),
	};
	copy_text(settings.address, sizeof(settings.address), analog->iio);
	if (loop && loop_duty(loop, measure) == DUTY_AERATOR)
		copy_text(settings.aerates, sizeof(settings.aerates),
		          conf->channels[loop->channel].entry.name);
	return settings;
}

int hw_output_count(const struct conf *conf)
{
	return conf->relay_count + conf->output_count;
}

/* A pulse ends with the coil off, so it suits only a relay that is to be left so. */
void hw_output_put_on_module(struct hw_output_settings *settings,
                             const struct point_settings *point)
{
	settings->kind = HW_OUTPUT_POINT;
	settings->point = *point;
	if (settings->stop_level != 0)
		settings->point.bank.pulse_first = NONE;
	print_text(settings->address, sizeof(settings->address), "%s %d at address %d of %s",
	           point->kind == POINT_RELAY ? "coil" : "register",
	           point->bank.first + point->index, point->address, conf_bus_place(&point->bus));
}

int hw_output_loop_channel(const struct conf *conf, int index)
{
	int analog = index - conf->relay_count;

	if (analog < 0 || conf->outputs[analog].core.source != SOURCE_LOOP)
		return NONE;
	return conf->loops[conf->outputs[analog].core.loop].core.channel;
}

struct hw_output_settings hw_output_settings_on(const struct conf *conf, int index,
                                                enum measure measure)
{
	int analog = index - conf->relay_count;
	const struct conf_point *place =
		analog < 0 ? &conf->relays[index].point : &conf->outputs[analog].point;
	struct hw_output_settings settings =
		analog < 0 ? relay_settings(&conf->relays[index])
			   : output_settings(conf, &conf->outputs[analog], measure);

	if (place->module != NONE) {
		struct point_settings point =
			point_settings_of(conf, analog < 0 ? POINT_RELAY : POINT_OUTPUT, place);

		hw_output_put_on_module(&settings, &point);
	}
	return settings;
}

struct hw_output_settings hw_output_settings_at(const struct conf *conf, int index)
{
	int channel = hw_output_loop_channel(conf, index);

	return hw_output_settings_on(conf, index,
	                             channel == NONE ? MEASURE_UNKNOWN
	                                             : conf->channels[channel].core.measure);
}

bool hw_output_same_address(const struct hw_output_settings *a, const struct hw_output_settings *b)
{
	return a->address[0] && a->kind == b->kind && strcmp(a->address, b->address) == 0;
}

bool hw_output_transfer(const struct hw_output_settings *settings, const struct dac_scale *scale,
                        struct transfer *transfer, struct refusal *why)
{
	return transfer_init(transfer, scale, &settings->circuit, why) &&
	       transfer_reaches(transfer, settings->lowest, why) &&
	       transfer_reaches(transfer, settings->highest, why);
}
