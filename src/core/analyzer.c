/* The core's front door: each call finds its part and passes the matter on. */
#include <stdlib.h>

#include "alarms/alarms.h"
#include "hold.h"
#include "plant.h"
#include "tuning_step.h"

struct analyzer *analyzer_new(event_fn *on_event, void *userdata)
{
	struct analyzer *analyzer = calloc(1, sizeof(*analyzer));

	if (analyzer)
		*analyzer = (struct analyzer){ .reporter = { on_event, userdata },
			                       .retained_date_offset_s = NEVER };
	return analyzer;
}

void analyzer_free(struct analyzer *analyzer)
{
	if (!analyzer)
		return;
	plant_clear(&analyzer->plant);
	calibration_book_clear(&analyzer->book);
	retained_clear(&analyzer->absent);
	alarm_list_clear(&analyzer->alarms);
	free(analyzer->tuning);
	free(analyzer);
}

static struct channel_context context_of(const struct analyzer *analyzer, int channel,
                                         int64_t now_us)
{
	int lender = analyzer_channel(analyzer, channel)->settings.temperature_channel;

	return (struct channel_context){ &analyzer->book, analyzer_channel(analyzer, lender),
		                         now_us };
}

static void reconsider_channels(struct analyzer *analyzer, int64_t now_us)
{
	for (int i = 0; i < analyzer->plant.channel_count; i++) {
		struct channel_context context = context_of(analyzer, i, now_us);
		channel_reconsider(&analyzer->plant.channels[i].channel, &context);
	}
}

int analyzer_configure(struct analyzer *analyzer, const struct analyzer_settings *settings,
                       int64_t now_us)
{
	struct plant plant;
	int r = plant_build(&plant, &analyzer->plant, &analyzer->absent, settings, now_us);

	if (r < 0)
		return r;
	plant_clear(&analyzer->plant);
	analyzer->plant = plant;
	alarms_follow_plant(analyzer);
	tuning_follow_plant(analyzer);
	reconsider_channels(analyzer, now_us);
	return 0;
}

static void report_events(struct event_reporter *reporter, struct plant *plant)
{
	for (int i = 0; i < plant->channel_count; i++)
		event_reporter_check_channel(reporter, &plant->channels[i].topics,
		                             plant_channel(plant, i));
	for (int i = 0; i < plant->cleaning_count; i++)
		event_reporter_check_cleaning(reporter, &plant->cleanings[i].topic,
		                              &plant->cleanings[i].cleaning.state);
	for (int i = 0; i < plant->input_count; i++)
		event_reporter_check_input(reporter, &plant->inputs[i].topics,
		                           &plant->inputs[i].input.state);
	for (int i = 0; i < plant->loop_count; i++) {
		const struct loop_state *loop = &plant->loops[i].loop.state;

		event_reporter_check_loop(reporter, &plant->loops[i].topic, loop,
		                          plant_channel(plant, loop->settings.channel));
	}
	for (int i = 0; i < plant->relay_count; i++)
		event_reporter_check_relay(reporter, &plant->relays[i].topics,
		                           &plant->relays[i].relay.state);
	for (int i = 0; i < plant->output_count; i++)
		event_reporter_check_output(reporter, &plant->outputs[i].topics,
		                            &plant->outputs[i].output.state);
}

int64_t analyzer_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s)
{
	analyzer->reporter.now_us = now_us;
	analyzer->reporter.next_us = plant_step(analyzer, now_us, wall_s);
	analyzer->date_offset_s = wall_s - now_us / US_PER_S;
	report_events(&analyzer->reporter, &analyzer->plant);
	return analyzer->reporter.next_us;
}

static bool is_index(int index, int count)
{
	return index >= 0 && index < count;
}

const struct channel_state *analyzer_channel(const struct analyzer *analyzer, int index)
{
	return plant_channel(&analyzer->plant, index);
}

const struct relay_state *analyzer_relay(const struct analyzer *analyzer, int index)
{
	const struct plant *plant = &analyzer->plant;

	return is_index(index, plant->relay_count) ? &plant->relays[index].relay.state : NULL;
}

const struct cleaning_state *analyzer_cleaning(const struct analyzer *analyzer, int index)
{
	const struct plant *plant = &analyzer->plant;

	return is_index(index, plant->cleaning_count) ? &plant->cleanings[index].cleaning.state
	                                              : NULL;
}

const struct output_state *analyzer_output(const struct analyzer *analyzer, int index)
{
	const struct plant *plant = &analyzer->plant;

	return is_index(index, plant->output_count) ? &plant->outputs[index].output.state : NULL;
}

const struct input_state *analyzer_input(const struct analyzer *analyzer, int index)
{
	return plant_input(&analyzer->plant, index);
}

const struct loop_state *analyzer_loop(const struct analyzer *analyzer, int index)
{
	const struct plant *plant = &analyzer->plant;

	return is_index(index, plant->loop_count) ? &plant->loops[index].loop.state : NULL;
}

void analyzer_sample(struct analyzer *analyzer, int channel, const struct sample *sample,
                     int64_t now_us)
{
	struct channel_slot *slot = &analyzer->plant.channels[channel];
	struct channel_context context = context_of(analyzer, channel, now_us);

	if (!slot->channel.state.settings.enabled)
		return;
	channel_sample(&slot->channel, sample, &context);
	calibrator_sample(&slot->calibrator, &slot->channel, now_us);
}

void analyzer_poll_failed(struct analyzer *analyzer, int channel, const char *cause)
{
	if (analyzer_channel(analyzer, channel)->settings.enabled)
		channel_poll_failed(&analyzer->plant.channels[channel].channel, cause);
}

bool analyzer_input_read(struct analyzer *analyzer, int input, bool on, int64_t now_us)
{
	return input_read(&analyzer->plant.inputs[input].input, on, now_us);
}

bool analyzer_input_failed(struct analyzer *analyzer, int input, const char *cause)
{
	return input_failed(&analyzer->plant.inputs[input].input, cause);
}

void analyzer_relay_hardware(struct analyzer *analyzer, int relay, const char *fault)
{
	copy_text(analyzer->plant.relays[relay].relay.state.hardware_fault, DETAIL_SIZE,
	          fault ? fault : "");
}

void analyzer_output_hardware(struct analyzer *analyzer, int output, const char *fault)
{
	copy_text(analyzer->plant.outputs[output].output.state.hardware_fault, DETAIL_SIZE,
	          fault ? fault : "");
}

bool analyzer_clean(struct analyzer *analyzer, int program, struct refusal *why)
{
	return cleaning_demand(&analyzer->plant.cleanings[program].cleaning, why);
}

static bool on_one_probe(const struct analyzer *analyzer, int a, int b)
{
	return analyzer_channel(analyzer, a)->probe_channels >> b & 1;
}

void analyzer_hold(struct analyzer *analyzer, int channel, int64_t until_us)
{
	for (int i = 0; i < analyzer->plant.channel_count; i++)
		if (on_one_probe(analyzer, channel, i))
			hold_by_hand(&analyzer->plant.channels[i].channel, until_us);
}

void analyzer_test_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us)
{
	analyzer->plant.relays[relay].relay.test_on = on;
	analyzer->plant.relays[relay].relay.test_until_us = now_us + TEST_LIMIT_US;
}

void analyzer_test_output(struct analyzer *analyzer, int output, double value, int64_t now_us)
{
	analyzer->plant.outputs[output].output.test_value = value;
	analyzer->plant.outputs[output].output.test_until_us = now_us + TEST_LIMIT_US;
}

bool analyzer_release_channel(struct analyzer *analyzer, int channel)
{
	const struct channel_state *state = analyzer_channel(analyzer, channel);
	bool held = state->hold == HOLD_MANUAL || state->hold == HOLD_CALIBRATION ||
	            state->hold_ran_out;

	for (int i = 0; i < analyzer->plant.channel_count; i++) {
		struct channel_slot *slot = &analyzer->plant.channels[i];

		if (!on_one_probe(analyzer, channel, i))
			continue;
		calibrator_cancel(&slot->calibrator, "The channel was released during the step.");
		slot->channel.calibrating = false;
		hold_release(&slot->channel);
	}
	return held;
}

bool analyzer_end_relay_test(struct analyzer *analyzer, int relay)
{
	analyzer->plant.relays[relay].relay.test_until_us = 0;
	return analyzer_relay(analyzer, relay)->testing;
}

bool analyzer_end_output_test(struct analyzer *analyzer, int output)
{
	analyzer->plant.outputs[output].output.test_until_us = 0;
	return analyzer_output(analyzer, output)->testing;
}

void analyzer_release_relay(struct analyzer *analyzer, int relay)
{
	relay_release(&analyzer->plant.relays[relay].relay);
}

void analyzer_force_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us)
{
	struct relay *forced = &analyzer->plant.relays[relay].relay;

	forced->forced = true;
	forced->forced_on = on;
	forced->forced_us = now_us;
}

void analyzer_drive_output(struct analyzer *analyzer, int output, double fraction, int64_t now_us)
{
	analyzer->plant.outputs[output].output.driven = fraction;
	analyzer->plant.outputs[output].output.driven_us = now_us;
}

void analyzer_calibration_begin(struct analyzer *analyzer, int channel, int64_t now_us)
{
	hold_for_calibration(&analyzer->plant.channels[channel].channel, now_us);
}

bool analyzer_calibration_check(const struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, struct refusal *why)
{
	const struct channel_slot *slot = &analyzer->plant.channels[channel];

	return calibrator_check(&slot->calibrator, &slot->channel, step, why);
}

void analyzer_calibration_start(struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, int64_t now_us)
{
	struct channel_slot *slot = &analyzer->plant.channels[channel];

	calibrator_start(&slot->calibrator, &slot->channel, step, now_us);
}

bool analyzer_calibration_confirm(struct analyzer *analyzer, int channel, int64_t now_us,
                                  struct refusal *why)
{
	struct channel_slot *slot = &analyzer->plant.channels[channel];

	return calibrator_confirm(&slot->calibrator, &slot->channel, now_us, why);
}

const struct calibration_run *analyzer_calibration_run(const struct analyzer *analyzer, int channel)
{
	return &analyzer->plant.channels[channel].calibrator.run;
}

void analyzer_calibration_close(struct analyzer *analyzer, int channel, bool stored)
{
	calibrator_close(&analyzer->plant.channels[channel].calibrator, stored);
}

void analyzer_calibration_cancel(struct analyzer *analyzer, int channel)
{
	calibrator_cancel(&analyzer->plant.channels[channel].calibrator, "The step was cancelled.");
}

const struct calibration *analyzer_channel_page(const struct analyzer *analyzer, int channel)
{
	return analyzer->plant.channels[channel].channel.page;
}

void analyzer_take_book(struct analyzer *analyzer, struct calibration_book *book, int64_t now_us)
{
	calibration_book_clear(&analyzer->book);
	analyzer->book = *book;
	*book = (struct calibration_book){ 0 };
	reconsider_channels(analyzer, now_us);
}

void analyzer_set_troubles(struct analyzer *analyzer, struct setup_troubles troubles)
{
	analyzer->troubles = troubles;
}
