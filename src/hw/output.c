#include "output.h"

#include <math.h>

#include "aquad/base/log.h"
#include "aquad/core/state.h"

static struct hw_output_settings relay_settings(const struct conf_relay *relay)
{
	struct hw_output_settings settings = {
		.kind = HW_OUTPUT_PIN,
		.active_low = relay->active_low,
		.stop_level = (relay->core.on_stop == FALLBACK_ON) != relay->active_low,
	};
	copy_text(settings.address, sizeof(settings.address), relay->gpio);
	return settings;
}

static struct hw_output_settings output_settings(const struct conf_output *analog)
{
	double fault_level = output_stop_level(&analog->core);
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
	return settings;
}

int hw_output_count(const struct conf *conf)
{
	return conf->relay_count + conf->output_count;
}

struct hw_output_settings hw_output_settings_at(const struct conf *conf, int index)
{
	if (index < conf->relay_count)
		return relay_settings(&conf->relays[index]);
	return output_settings(&conf->outputs[index - conf->relay_count]);
}

bool hw_output_find(struct hw_output *output, struct dac_list *dacs)
{
	const char *address = output->settings.address;
	struct refusal why;

	if (output->settings.kind == HW_OUTPUT_PIN)
		output->found = pin_find(&output->pin, address, &why);
	else
		output->found = dac_find(&output->dac, dacs, address, &why);
	if (!output->found)
		hw_output_fail(output, why.text);
	return output->found;
}

int hw_output_twin(const struct hw_output *output, const struct hw_output *others, int count)
{
	for (int i = 0; i < count; i++) {
		const struct hw_output *other = &others[i];
		if (other == output || !other->found ||
		    other->settings.kind != output->settings.kind)
			continue;
		if (output->settings.kind == HW_OUTPUT_PIN ? pin_same(&output->pin, &other->pin)
		                                           : dac_same(&output->dac, &other->dac))
			return i;
	}
	return NONE;
}

static bool drive_dac(struct hw_output *output, struct dac_list *dacs, double level,
                      struct refusal *why)
{
	const struct hw_output_settings *settings = &output->settings;
	struct transfer transfer;

	/* A DAC that came after the config was checked gets its check here. */
	return transfer_init(&transfer, &output->dac.scale, &settings->circuit, why) &&
	       transfer_reaches(&transfer, settings->lowest, why) &&
	       transfer_reaches(&transfer, settings->highest, why) &&
	       dac_write(&output->dac, dacs, transfer_code(&transfer, level), why);
}

bool hw_output_drive(struct hw_output *output, struct dac_list *dacs, double level)
{
	struct refusal why;
	bool driven = output->settings.kind == HW_OUTPUT_PIN
	                      ? pin_drive(&output->pin, level != 0, &why)
	                      : drive_dac(output, dacs, level, &why);
	if (!driven) {
		hw_output_fail(output, why.text);
		return false;
	}
	output->level = level;
	output->fault[0] = '\0';
	return true;
}

bool hw_output_stop(struct hw_output *output, struct dac_list *dacs)
{
	if (output->found && hw_output_drive(output, dacs, output->settings.stop_level))
		return true;
	log_error("%s could not be left at its safe level: %s", output->settings.address,
	          output->fault);
	return false;
}

void hw_output_fail(struct hw_output *output, const char *fault)
{
	copy_text(output->fault, sizeof(output->fault), fault);
	hw_output_release(output);
}

void hw_output_release(struct hw_output *output)
{
	pin_release(&output->pin);
	output->found = false;
}
