#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "output.h"

/*
 * This often, what failed is tried again and what works is driven again: a write is the only way
 * to learn that a chip has gone, and it restores one that lost its level.
 */
#define ROUND_US (2 * US_PER_S)

struct hw {
	struct hw_output *outputs;
	int count;
	int relay_count;
	struct dac_list dacs;
	int64_t next_round_us;
};

struct hw *hw_new(sd_event *event_loop, void (*wake)(void *userdata), void *userdata)
{
	return calloc(1, sizeof(struct hw));
}

static void let_go(struct hw *hw)
{
	for (int i = 0; i < hw->count; i++) {
		struct hw_output *output = &hw->outputs[i];
		if (output->found)
			hw_output_stop(output, &hw->dacs);
		hw_output_release(output);
	}
	free(hw->outputs);
}

void hw_free(struct hw *hw)
{
	if (!hw)
		return;
	let_go(hw);
	dac_list_forget(&hw->dacs);
	free(hw);
}

/* The claimed output that has this hardware, even if the file now spells it another way. */
static int find_claimed(struct hw *hw, const struct hw_output_settings *settings)
{
	if (!settings->address[0])
		return NONE;
	for (int i = 0; i < hw->count; i++) {
		const struct hw_output *old = &hw->outputs[i];
		if (old->found && old->settings.kind == settings->kind &&
		    strcmp(old->settings.address, settings->address) == 0)
			return i;
	}
	struct hw_output sought = { .settings = *settings };
	if (!hw_output_find(&sought, &hw->dacs))
		return NONE;
	return hw_output_twin(&sought, hw->outputs, hw->count);
}

int hw_configure(struct hw *hw, const struct conf *conf)
{
	int count = hw_output_count(conf);
	struct hw_output *outputs = calloc((size_t)count + 1, sizeof(*outputs));
	if (!outputs)
		return -ENOMEM;

	for (int i = 0; i < count; i++) {
		struct hw_output_settings settings = hw_output_settings_at(conf, i);
		int old = find_claimed(hw, &settings);
		if (old != NONE) {
			outputs[i] = hw->outputs[old];
			hw->outputs[old] = (struct hw_output){ 0 };
		}
		outputs[i].settings = settings;
	}
	let_go(hw);
	hw->outputs = outputs;
	hw->count = count;
	hw->relay_count = conf->relay_count;
	hw->next_round_us = 0;
	return 0;
}

static void drive(struct hw *hw, struct hw_output *output, double level, bool in_round)
{
	if (!output->settings.address[0])
		return;
	if (!in_round && (!output->found || level == output->level))
		return;

	if (!output->found) {
		if (!hw_output_find(output, &hw->dacs))
			return;
		if (hw_output_twin(output, hw->outputs, hw->count) != NONE) {
			hw_output_fail(output,
			               "another entry has the same hardware, by another name");
			return;
		}
	}
	hw_output_drive(output, &hw->dacs, level);
}

/* Each returns whether a fault came, went or changed. */

static bool apply_relay(struct hw *hw, struct analyzer *analyzer, int index, bool in_round)
{
	const struct relay_state *relay = analyzer_relay(analyzer, index);
	struct hw_output *output = &hw->outputs[index];

	drive(hw, output, relay->on != output->settings.active_low, in_round);
	if (strcmp(relay->hardware_fault, output->fault) == 0)
		return false;
	analyzer_relay_hardware(analyzer, index, output->fault[0] ? output->fault : NULL);
	return true;
}

static bool apply_output(struct hw *hw, struct analyzer *analyzer, int index, bool in_round)
{
	const struct output_state *analog = analyzer_output(analyzer, index);
	struct hw_output *output = &hw->outputs[hw->relay_count + index];

	drive(hw, output, analog->trimmed, in_round);
	if (strcmp(analog->hardware_fault, output->fault) == 0)
		return false;
	analyzer_output_hardware(analyzer, index, output->fault[0] ? output->fault : NULL);
	return true;
}

static void start_round(struct hw *hw, int64_t now_us)
{
	hw->next_round_us = NEVER;
	for (int i = 0; i < hw->count; i++) {
		const struct hw_output *output = &hw->outputs[i];
		if (!output->settings.address[0])
			continue;
		hw->next_round_us = now_us + ROUND_US;
		if (output->settings.kind == HW_OUTPUT_DAC && !output->found)
			dac_list_forget(&hw->dacs);
	}
}

int64_t hw_apply(struct hw *hw, struct analyzer *analyzer, int64_t now_us)
{
	bool in_round = now_us >= hw->next_round_us;
	if (in_round)
		start_round(hw, now_us);

	bool changed = false;
	for (int i = 0; i < hw->relay_count; i++)
		changed |= apply_relay(hw, analyzer, i, in_round);
	for (int i = 0; i < hw->count - hw->relay_count; i++)
		changed |= apply_output(hw, analyzer, i, in_round);
	return changed ? now_us : hw->next_round_us;
}
