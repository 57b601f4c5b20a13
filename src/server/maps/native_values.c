#include "native_values.h"

#include <math.h>
#include <string.h>

#include "../identity.h"
#include "aquad/base/clock.h"

double native_layout(const struct row_ref *at)
{
	return 1;
}

double native_heartbeat(const struct row_ref *at)
{
	return (uint16_t)(clock_now_us() / US_PER_S);
}

double native_version(const struct row_ref *at)
{
	return identity_version();
}

double native_test_pattern(const struct row_ref *at)
{
	return 1234.5;
}

double native_worst_health(const struct row_ref *at)
{
	enum health worst = HEALTH_GOOD;

	for (int slot = 0; slot < at->view->unit->channels.count; slot++) {
		const struct channel_state *channel = view_channel(at->view, slot);

		if (channel->status != STATUS_DISABLED && channel->health > worst)
			worst = channel->health;
	}
	return worst;
}

double native_channel_count(const struct row_ref *at)
{
	return at->view->unit->channels.count;
}

double native_relay_count(const struct row_ref *at)
{
	return at->view->unit->relays.count;
}

double native_output_count(const struct row_ref *at)
{
	return at->view->unit->outputs.count;
}

double native_bus_count(const struct row_ref *at)
{
	return at->view->conf->bus_count;
}

double native_input_count(const struct row_ref *at)
{
	return at->view->conf->input_count;
}

enum exception native_demand_clean(const struct row_ref *at, double value,
                                   struct write_actions *actions)
{
	return value ? demand_clean(at, value, actions) : EXCEPTION_NONE;
}

double native_phase(const struct row_ref *at)
{
	return at->cleaning->phase;
}

double native_next_clean(const struct row_ref *at)
{
	int64_t next_us = at->cleaning->next_us;

	return next_us == NEVER ? (double)NAN
	                        : fmax((double)(next_us - clock_now_us()) / US_PER_S, 0);
}

double native_cycles(const struct row_ref *at)
{
	return at->cleaning->cycles;
}

double native_ok(const struct row_ref *at)
{
	return at->channel->status == STATUS_OK;
}

double native_status(const struct row_ref *at)
{
	return at->channel->status;
}

double native_health(const struct row_ref *at)
{
	return at->channel->health;
}

double native_saturation(const struct row_ref *at)
{
	return if_ok(at, at->channel->reading.saturation);
}

double native_last_good(const struct row_ref *at)
{
	return at->channel->reading.value;
}

double native_live(const struct row_ref *at)
{
	return if_ok(at, at->channel->live.value);
}

double native_age(const struct row_ref *at)
{
	int64_t sampled_us = at->channel->sampled_us;

	return sampled_us == NEVER ? (double)NAN : (double)(clock_now_us() - sampled_us) / US_PER_S;
}

double native_hold(const struct row_ref *at)
{
	return at->channel->hold;
}

double native_measure(const struct row_ref *at)
{
	return at->channel->measure;
}

double native_in_percent(const struct row_ref *at)
{
	return at->channel->measure == MEASURE_DO &&
	       at->channel->settings.unit == DO_UNIT_SATURATION;
}

double native_hold_ran_out(const struct row_ref *at)
{
	return at->channel->hold_ran_out;
}

double native_due(const struct row_ref *at)
{
	return at->channel->calibration_due;
}

static double text_word(const char *text, int word)
{
	size_t first = 2 * (size_t)word;

	return first < strlen(text) ? (uint8_t)text[first] << 8 | (uint8_t)text[first + 1] : 0;
}

double native_serial(const struct row_ref *at)
{
	return text_word(at->channel->sample.serial, at->word);
}

double native_unit(const struct row_ref *at)
{
	return text_word(channel_unit(at->channel), at->word);
}

double native_override(const struct row_ref *at)
{
	return at->relay->settings.override;
}

double native_mode(const struct row_ref *at)
{
	return at->relay->settings.mode;
}

double native_on(const struct row_ref *at)
{
	return at->relay->settings.on;
}

enum exception native_set_on(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set_float(actions, &at->view->conf->relays[at->index].entry, "on",
	                               value);
}

double native_off(const struct row_ref *at)
{
	return at->relay->settings.off;
}

enum exception native_set_off(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set_float(actions, &at->view->conf->relays[at->index].entry, "off",
	                               value);
}

/* The core ranks its causes by strength, but a released code never moves. */
double native_cause(const struct row_ref *at)
{
	static const uint8_t codes[] = {
		[CAUSE_TEST] = 0,  [CAUSE_OVERFEED] = 1,  [CAUSE_STOP] = 2,     [CAUSE_FAULT] = 3,
		[CAUSE_TIMER] = 4, [CAUSE_MODE] = 5,      [CAUSE_OVERRIDE] = 6, [CAUSE_HOLD] = 7,
		[CAUSE_ALARM] = 8, [CAUSE_INTERLOCK] = 9,
	};

	return codes[at->relay->cause];
}

double native_blocked_by(const struct row_ref *at)
{
	return at->relay->blocked_by == NONE ? 0 : at->relay->blocked_by + 1;
}

double native_relay_fault(const struct row_ref *at)
{
	return at->relay->hardware_fault[0] != '\0';
}

double native_switches(const struct row_ref *at)
{
	return at->relay->switches;
}

double native_signal(const struct row_ref *at)
{
	return at->output->value;
}

double native_min(const struct row_ref *at)
{
	return at->output->settings.min;
}

enum exception native_set_min(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set_float(actions, &at->view->conf->outputs[at->index].entry, "min",
	                               value);
}

double native_max(const struct row_ref *at)
{
	return at->output->settings.max;
}

enum exception native_set_max(const struct row_ref *at, double value, struct write_actions *actions)
{
	return write_actions_set_float(actions, &at->view->conf->outputs[at->index].entry, "max",
	                               value);
}

double native_level(const struct row_ref *at)
{
	return output_fraction(at->output) * NATIVE_FULL_SCALE;
}

enum exception native_drive(const struct row_ref *at, double value, struct write_actions *actions)
{
	return drive_output(at, value / NATIVE_FULL_SCALE, actions);
}

double native_output_state(const struct row_ref *at)
{
	const struct output_state *output = at->output;

	return output->faulted | output->testing << 1 | (output->hardware_fault[0] != '\0') << 2;
}

double native_input_on(const struct row_ref *at)
{
	return at->input->on;
}

double native_input_known(const struct row_ref *at)
{
	return at->input->known;
}

double native_input_fault(const struct row_ref *at)
{
	return at->input->hardware_fault[0] != '\0';
}

double native_requests(const struct row_ref *at)
{
	return at->bus->requests;
}

double native_replies(const struct row_ref *at)
{
	return at->bus->replies;
}

double native_exceptions(const struct row_ref *at)
{
	return at->bus->exceptions;
}

double native_timeouts(const struct row_ref *at)
{
	return at->bus->timeouts;
}

double native_bad_frames(const struct row_ref *at)
{
	return at->bus->bad_frames;
}

double native_bus_down(const struct row_ref *at)
{
	return at->bus->fault[0] != '\0';
}
