#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "terminal.h"

/*
 * This often, what failed is tried again and what works is driven again: a write is the only way
 * to learn that a chip has gone, and it restores one that lost its level.
 */
#define ROUND_US (2 * US_PER_S)

struct hw {
	struct terminal *terminals;
	int count;
	int relay_count;
	struct dac_list dacs;
	int64_t next_round_us;
};

struct hw *hw_new(void)
{
	return calloc(1, sizeof(struct hw));
}

static void let_go(struct hw *hw)
{
	for (int i = 0; i < hw->count; i++) {
		struct terminal *terminal = &hw->terminals[i];
		if (terminal->found)
			terminal_stop(terminal, &hw->dacs);
		terminal_release(terminal);
	}
	free(hw->terminals);
}

void hw_free(struct hw *hw)
{
	if (!hw)
		return;
	let_go(hw);
	dac_list_forget(&hw->dacs);
	free(hw);
}

/* The claimed terminal that has this hardware, even if the file now spells it another way. */
static int find_claimed(struct hw *hw, const struct terminal_settings *settings)
{
	if (!settings->address[0])
		return NONE;
	for (int i = 0; i < hw->count; i++) {
		const struct terminal *old = &hw->terminals[i];
		if (old->found && old->settings.kind == settings->kind &&
		    strcmp(old->settings.address, settings->address) == 0)
			return i;
	}
	struct terminal sought = { .settings = *settings };
	if (!terminal_find(&sought, &hw->dacs))
		return NONE;
	return terminal_twin(&sought, hw->terminals, hw->count);
}

int hw_configure(struct hw *hw, const struct conf *conf)
{
	int count = terminal_count(conf);
	struct terminal *terminals = calloc((size_t)count + 1, sizeof(*terminals));
	if (!terminals)
		return -ENOMEM;

	for (int i = 0; i < count; i++) {
		struct terminal_settings settings = terminal_settings_at(conf, i);
		int old = find_claimed(hw, &settings);
		if (old != NONE) {
			terminals[i] = hw->terminals[old];
			hw->terminals[old] = (struct terminal){ 0 };
		}
		terminals[i].settings = settings;
	}
	let_go(hw);
	hw->terminals = terminals;
	hw->count = count;
	hw->relay_count = conf->relay_count;
	hw->next_round_us = 0;
	return 0;
}

static void drive(struct hw *hw, struct terminal *terminal, double level, bool in_round)
{
	if (!terminal->settings.address[0])
		return;
	if (!in_round && (!terminal->found || level == terminal->level))
		return;

	if (!terminal->found) {
		if (!terminal_find(terminal, &hw->dacs))
			return;
		if (terminal_twin(terminal, hw->terminals, hw->count) != NONE) {
			terminal_fail(terminal,
			              "another entry has the same hardware, by another name");
			return;
		}
	}
	terminal_drive(terminal, &hw->dacs, level);
}

/* Each returns whether a fault came, went or changed. */

static bool apply_relay(struct hw *hw, struct analyzer *analyzer, int index, bool in_round)
{
	const struct relay_state *relay = analyzer_relay(analyzer, index);
	struct terminal *terminal = &hw->terminals[index];

	drive(hw, terminal, relay->on != terminal->settings.active_low, in_round);
	if (strcmp(relay->hardware_fault, terminal->fault) == 0)
		return false;
	analyzer_relay_hardware(analyzer, index, terminal->fault[0] ? terminal->fault : NULL);
	return true;
}

static bool apply_output(struct hw *hw, struct analyzer *analyzer, int index, bool in_round)
{
	const struct output_state *output = analyzer_output(analyzer, index);
	struct terminal *terminal = &hw->terminals[hw->relay_count + index];

	drive(hw, terminal, output->trimmed, in_round);
	if (strcmp(output->hardware_fault, terminal->fault) == 0)
		return false;
	analyzer_output_hardware(analyzer, index, terminal->fault[0] ? terminal->fault : NULL);
	return true;
}

static void start_round(struct hw *hw, int64_t now_us)
{
	hw->next_round_us = NEVER;
	for (int i = 0; i < hw->count; i++) {
		const struct terminal *terminal = &hw->terminals[i];
		if (!terminal->settings.address[0])
			continue;
		hw->next_round_us = now_us + ROUND_US;
		if (terminal->settings.kind == TERMINAL_DAC && !terminal->found)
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
