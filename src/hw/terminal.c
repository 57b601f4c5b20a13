#include "terminal.h"

#include <math.h>

#include "aquad/base/log.h"
#include "aquad/core/state.h"

static struct terminal_settings relay_settings(const struct conf_relay *relay)
{
	struct terminal_settings settings = {
		.kind = TERMINAL_PIN,
		.active_low = relay->active_low,
		.stop_level = (relay->core.on_stop == FALLBACK_ON) != relay->active_low,
	};
	copy_text(settings.address, sizeof(settings.address), relay->gpio);
	return settings;
}

static struct terminal_settings output_settings(const struct conf_output *output)
{
	double fault_level = output_stop_level(&output->core);
	struct terminal_settings settings = {
		.kind = TERMINAL_DAC,
		.stop_level = output_trimmed(&output->core, fault_level),
		.circuit.bits = output->dac_bits,
		.circuit.gives_volts = output->core.range == RANGE_0_1_V,
		.circuit.stage_ma_per_v = output->stage_ma_per_v,
		.circuit.stage_offset_ma = output->stage_offset_ma,
		.lowest = fmin(output_floor(output->core.range), fault_level),
		.highest = fmax(output_ceiling(output->core.range), fault_level),
	};
	copy_text(settings.address, sizeof(settings.address), output->iio);
	return settings;
}

int terminal_count(const struct conf *conf)
{
	return conf->relay_count + conf->output_count;
}

struct terminal_settings terminal_settings_at(const struct conf *conf, int index)
{
	if (index < conf->relay_count)
		return relay_settings(&conf->relays[index]);
	return output_settings(&conf->outputs[index - conf->relay_count]);
}

bool terminal_find(struct terminal *terminal, struct dac_list *dacs)
{
	const char *address = terminal->settings.address;
	struct refusal why;

	if (terminal->settings.kind == TERMINAL_PIN)
		terminal->found = pin_find(&terminal->pin, address, &why);
	else
		terminal->found = dac_find(&terminal->dac, dacs, address, &why);
	if (!terminal->found)
		terminal_fail(terminal, why.text);
	return terminal->found;
}

int terminal_twin(const struct terminal *terminal, const struct terminal *others, int count)
{
	for (int i = 0; i < count; i++) {
		const struct terminal *other = &others[i];
		if (other == terminal || !other->found ||
		    other->settings.kind != terminal->settings.kind)
			continue;
		if (terminal->settings.kind == TERMINAL_PIN ? pin_same(&terminal->pin, &other->pin)
		                                            : dac_same(&terminal->dac, &other->dac))
			return i;
	}
	return NONE;
}

static bool drive_dac(struct terminal *terminal, struct dac_list *dacs, double level,
                      struct refusal *why)
{
	const struct terminal_settings *settings = &terminal->settings;
	struct transfer transfer;

	/* A DAC that came after the config was checked gets its check here. */
	return transfer_init(&transfer, &terminal->dac.scale, &settings->circuit, why) &&
	       transfer_reaches(&transfer, settings->lowest, why) &&
	       transfer_reaches(&transfer, settings->highest, why) &&
	       dac_write(&terminal->dac, dacs, transfer_code(&transfer, level), why);
}

bool terminal_drive(struct terminal *terminal, struct dac_list *dacs, double level)
{
	struct refusal why;
	bool driven = terminal->settings.kind == TERMINAL_PIN
	                      ? pin_drive(&terminal->pin, level != 0, &why)
	                      : drive_dac(terminal, dacs, level, &why);
	if (!driven) {
		terminal_fail(terminal, why.text);
		return false;
	}
	terminal->level = level;
	terminal->fault[0] = '\0';
	return true;
}

bool terminal_stop(struct terminal *terminal, struct dac_list *dacs)
{
	if (terminal->found && terminal_drive(terminal, dacs, terminal->settings.stop_level))
		return true;
	log_error("%s could not be left at its safe level: %s", terminal->settings.address,
	          terminal->fault);
	return false;
}

void terminal_fail(struct terminal *terminal, const char *fault)
{
	copy_text(terminal->fault, sizeof(terminal->fault), fault);
	terminal_release(terminal);
}

void terminal_release(struct terminal *terminal)
{
	pin_release(&terminal->pin);
	terminal->found = false;
}
