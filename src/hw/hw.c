#include "aquad/hw/hw.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/base/log.h"
#include "finish.h"
#include "inputs.h"
#include "modules.h"

/*
 * This often, what failed is tried again and what works is driven again: a write is the only way
 * to learn that a chip has gone, and it restores one that lost its level.
 */
#define ROUND_US (2 * US_PER_S)

struct hw {
	struct hw_output_set set; /* relays, then outputs, then those that are leaving */
	struct hw_inputs inputs;
	int relay_count;
	int count_in_use;
	int64_t next_round_us;
	void (*wake)(void *userdata);
	void *userdata;
	bool advancing;
};

static void on_answer(void *userdata)
{
	struct hw *hw = userdata;

	if (!hw->advancing)
		hw->wake(hw->userdata);
}

struct hw *hw_new(sd_event *event_loop, struct buses *buses, void (*wake)(void *userdata),
                  void *userdata)
{
	struct hw *hw = malloc(sizeof(*hw));
	struct modules *modules = hw ? modules_new(event_loop, buses, on_answer, hw) : NULL;

	if (!modules) {
		free(hw);
		return NULL;
	}
	*hw = (struct hw){
		.set.host = { event_loop, on_answer, hw, modules },
		.inputs.host = &hw->set.host,
		.wake = wake,
		.userdata = userdata,
	};
	return hw;
}

/* Hardware that was never reached is left alone. What has failed since gets one more try. */
static void send_to_stop_level(struct hw_output *output)
{
	output->wanted = output->settings.stop_level;
	output->due = output->state != HW_OUTPUT_IDLE || (output->was_driven && !output->is_twin);
	if (!output->due)
		output->fault[0] = '\0';
}

/* Their buses belong to a loop that has stopped, so hw_finish() must reach them afresh. */
static void let_go_of_modules(struct hw *hw)
{
	modules_hang_up(hw->set.host.modules);
	hw_inputs_clear(&hw->inputs);
	for (int i = 0; i < hw->set.count; i++)
		if (hw->set.outputs[i].settings.kind == HW_OUTPUT_POINT)
			hw_output_release(&hw->set.outputs[i]);
	modules_free(hw->set.host.modules);
}

void hw_free(struct hw *hw)
{
	if (!hw)
		return;
	hw->advancing = true;
	for (int i = 0; i < hw->set.count; i++)
		send_to_stop_level(&hw->set.outputs[i]);
	let_go_of_modules(hw);
	hw_finish(&hw->set);
	free(hw);
}

static int find_by_address(const struct hw *hw, const struct hw_output_settings *settings)
{
	for (int i = 0; i < hw->set.count; i++)
		if (hw_output_same_address(&hw->set.outputs[i].settings, settings))
			return i;
	return NONE;
}

/* An output that is wrong already must not keep other settings from being changed. */
void hw_check_change(const struct hw *hw, const struct conf *conf, struct report *report)
{
	for (int i = 0; i < conf->output_count; i++) {
		struct hw_output_settings next = hw_output_settings_at(conf, conf->relay_count + i);
		int index = find_by_address(hw, &next);
		if (index == NONE)
			continue;

		const struct hw_output *output = &hw->set.outputs[index];
		struct refusal why;
		if (hw_output_suits(output, &output->settings, &why) &&
		    !hw_output_suits(output, &next, &why))
			conf_error(conf, &conf->outputs[i].entry, NULL, report,
			           "%s; keep range, on_fault and the stage within what it gives",
			           why.text);
	}
}

static int configure_outputs(struct hw *hw, const struct conf *conf)
{
	int count = hw_output_count(conf);
	struct hw_output *outputs =
		calloc((size_t)count + (size_t)hw->set.count + 1, sizeof(*outputs));
	if (!outputs)
		return -ENOMEM;

	for (int i = 0; i < count; i++) {
		struct hw_output_settings settings = hw_output_settings_at(conf, i);
		int old = find_by_address(hw, &settings);
		if (old != NONE) {
			outputs[i] = hw->set.outputs[old];
			hw->set.outputs[old] = (struct hw_output){ 0 };
		}
		outputs[i].settings = settings;
		outputs[i].leaving = false;
	}
	hw->relay_count = conf->relay_count;
	hw->count_in_use = count;
	hw->next_round_us = 0;

	for (int i = 0; i < hw->set.count; i++) {
		if (!hw->set.outputs[i].backend)
			continue;
		outputs[count] = hw->set.outputs[i];
		outputs[count].leaving = true;
		send_to_stop_level(&outputs[count++]);
	}
	free(hw->set.outputs);
	hw->set.outputs = outputs;
	hw->set.count = count;
	return 0;
}

int hw_configure(struct hw *hw, const struct conf *conf)
{
	int r = configure_outputs(hw, conf);

	if (r == 0)
		r = hw_inputs_configure(&hw->inputs, conf);
	return r == 0 ? modules_follow_buses(hw->set.host.modules) : r;
}

int64_t hw_read_inputs(struct hw *hw, struct analyzer *analyzer, int64_t now_us)
{
	return hw_inputs_read(&hw->inputs, analyzer, now_us);
}

static void start_round(struct hw *hw, int64_t now_us)
{
	hw->next_round_us = NEVER;
	for (int i = 0; i < hw->count_in_use; i++) {
		hw->set.outputs[i].due = true;
		if (hw->set.outputs[i].settings.address[0])
			hw->next_round_us = now_us + ROUND_US;
	}
}

/* A loop's stop level is known only once its sensor has told whether this is an aerator. */
static void take_analog_levels(struct hw_output *output, const struct output_state *analog)
{
	output->wanted = analog->trimmed;
	output->settings.stop_level =
		output_trimmed(&analog->settings, output_stop_level(&analog->settings));
}

static void take_levels(struct hw *hw, const struct analyzer *analyzer)
{
	for (int i = 0; i < hw->count_in_use; i++) {
		struct hw_output *output = &hw->set.outputs[i];
		if (i < hw->relay_count)
			output->wanted =
				analyzer_relay(analyzer, i)->on != output->settings.active_low;
		else
			take_analog_levels(output, analyzer_output(analyzer, i - hw->relay_count));
	}
}

/* Returns whether its fault came, went or changed. */
static bool tell_fault(const struct hw *hw, struct analyzer *analyzer, int index)
{
	const char *fault = hw->set.outputs[index].fault;
	int analog = index - hw->relay_count;
	const char *known = analog < 0 ? analyzer_relay(analyzer, index)->hardware_fault
	                               : analyzer_output(analyzer, analog)->hardware_fault;

	if (strcmp(known, fault) == 0)
		return false;
	if (analog < 0)
		analyzer_relay_hardware(analyzer, index, fault[0] ? fault : NULL);
	else
		analyzer_output_hardware(analyzer, analog, fault[0] ? fault : NULL);
	return true;
}

static void log_backend_warning(const struct hw_output *output)
{
	if (!output->backend || !output->backend->warning.text[0])
		return;
	log_warning("%s: %s", output->settings.address, output->backend->warning.text);
	output->backend->warning.text[0] = '\0';
}

static void drop_those_that_left(struct hw *hw)
{
	struct hw_output_set *set = &hw->set;

	for (int i = set->count; i-- > hw->count_in_use;) {
		struct hw_output *output = &set->outputs[i];
		if (hw_output_is_pending(output) || hw_output_needs_drive(output))
			continue;
		hw_output_log_unsafe(output);
		hw_output_release(output);
		*output = set->outputs[--set->count];
	}
}

int64_t hw_apply(struct hw *hw, struct analyzer *analyzer, int64_t now_us)
{
	if (now_us >= hw->next_round_us)
		start_round(hw, now_us);
	take_levels(hw, analyzer);

	hw->advancing = true;
	int64_t overdue_us = hw_output_set_advance(&hw->set, now_us);
	hw->advancing = false;
	drop_those_that_left(hw);

	bool changed = false;
	for (int i = 0; i < hw->count_in_use; i++) {
		changed |= tell_fault(hw, analyzer, i);
		log_backend_warning(&hw->set.outputs[i]);
	}
	return changed ? now_us : earliest(overdue_us, hw->next_round_us);
}
