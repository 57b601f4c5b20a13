/* One round of control: channels, then cleaning, inputs, loops, relays, outputs and alarms. */
#include "alarms/alarms.h"
#include "alarms/annunciator.h"
#include "hold.h"
#include "identity.h"
#include "plant.h"
#include "plant_loops.h"
#include "vote.h"
#include "vote_health.h"
#include "vote_links.h"

/* A jet that is on by hand blinds its sensors as much as one in a cycle. */
static uint32_t channels_being_cleaned(const struct plant *plant)
{
	uint32_t in_hand = 0, bits = 0;

	for (int i = 0; i < plant->relay_count; i++)
		if (plant->relays[i].relay.state.settings.override == OVERRIDE_ON)
			in_hand |= UINT32_C(1) << i;
	for (int i = 0; i < plant->cleaning_count; i++) {
		const struct cleaning *cleaning = &plant->cleanings[i].cleaning;
		if (cleaning->state.phase != CLEANING_IDLE ||
		    (in_hand && (in_hand & cleaning_relays(cleaning))))
			bits |= index_list_bits(&cleaning->state.settings.channels);
	}
	return votes_add_sources(plant, bits);
}

/* Whatever happens to a probe happens to all of its channels. */
static void share_holds(struct plant *plant)
{
	uint32_t cleaned = channels_being_cleaned(plant);

	for (int i = 0; i < plant->channel_count; i++) {
		struct channel *channel = &plant->channels[i].channel;
		uint32_t others = channel->state.probe_channels & ~(UINT32_C(1) << i);

		/* A vote is held through its sources. */
		channel->cleaning =
			cleaned & channel->state.probe_channels && !channel->state.made_of;
		channel->probe_calibrating = false;
		for (int k = 0; others && k < plant->channel_count; k++) {
			const struct channel *other = &plant->channels[k].channel;
			if (!(others >> k & 1))
				continue;
			channel->probe_calibrating |= other->calibrating;
			hold_share(channel, &other->holds);
		}
	}
}

static int64_t step_readings(struct analyzer *analyzer, int64_t now_us)
{
	struct plant *plant = &analyzer->plant;
	int64_t next_us = NEVER;

	share_holds(plant);
	for (int i = 0; i < plant->channel_count; i++) {
		struct channel *channel = &plant->channels[i].channel;

		if (channel_is_vote(&channel->state.settings))
			continue;
		next_us = earliest(next_us, channel_step(channel, now_us));
		channel->state.calibration_lost =
			analyzer->troubles.calibration_lost && !channel->page;
	}
	return earliest(next_us, votes_step(plant, now_us));
}

static bool serial_is_shared(const struct plant *plant, const struct channel *channel)
{
	for (int i = 0; i < plant->channel_count; i++)
		if (identity_is_shared(channel, &plant->channels[i].channel))
			return true;
	return false;
}

static int64_t step_channels(struct analyzer *analyzer, int64_t now_us)
{
	struct plant *plant = &analyzer->plant;
	int64_t next_us = step_readings(analyzer, now_us);
	bool calibrating = false;

	for (int i = 0; i < plant->channel_count; i++) {
		struct channel_slot *slot = &plant->channels[i];

		calibrating |=
			slot->channel.calibrating || slot->calibrator.run.phase != CALIBRATION_IDLE;
		if (slot->calibrator.run.phase == CALIBRATION_AVERAGING)
			slot->channel.serial_is_shared = serial_is_shared(plant, &slot->channel);
		next_us = earliest(next_us, calibrator_step(&slot->calibrator, &slot->channel,
		                                            &analyzer->book, now_us));
	}
	/* A step that ends changes the holds. */
	return calibrating ? earliest(next_us, step_readings(analyzer, now_us)) : next_us;
}

static bool may_start(const struct plant *plant, const struct cleaning *cleaning)
{
	uint32_t channels =
		votes_add_sources(plant, index_list_bits(&cleaning->state.settings.channels));

	/* No jet goes off at a probe in someone's hand. */
	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel *channel = &plant->channels[i].channel;
		if (channels >> i & 1 &&
		    (channel->resting || channel->state.hold == HOLD_CALIBRATION))
			return false;
	}
	/* Nor down plumbing that another program is using. */
	for (int i = 0; i < plant->cleaning_count; i++) {
		const struct cleaning *other = &plant->cleanings[i].cleaning;
		if (other->state.phase != CLEANING_IDLE &&
		    (other == cleaning || cleaning_relays(other) & cleaning_relays(cleaning)))
			return false;
	}
	return true;
}

/* Returns the relays that the programs want on. */
static uint32_t start_cleanings(struct analyzer *analyzer, int64_t now_us, int64_t *next_us)
{
	struct plant *plant = &analyzer->plant;
	uint32_t jets = 0;

	for (int i = 0; i < plant->cleaning_count; i++) {
		struct cleaning *cleaning = &plant->cleanings[i].cleaning;
		const struct index_list *channels = &cleaning->state.settings.channels;
		for (int position = 0; position < channels->count; position++)
			cleaning_watch_solids(cleaning, position,
			                      plant_channel(plant, channels->items[position]));
		if (cleaning->state.waiting && may_start(plant, cleaning)) {
			cleaning_start(cleaning, now_us);
			*next_us = earliest(*next_us, step_channels(analyzer, now_us));
		}
		*next_us = earliest(*next_us, cleaning_next_us(cleaning));
		jets |= cleaning_jets(cleaning);
	}
	return jets;
}

static bool equipment_failed(const struct plant *plant)
{
	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay_state *relay = &plant->relays[i].relay.state;
		if (relay->latched || *relay->hardware_fault ||
		    relay->fault_reason != FAULT_REASON_NONE)
			return true;
	}
	for (int i = 0; i < plant->output_count; i++) {
		const struct output_state *output = &plant->outputs[i].output.state;
		if (*output->hardware_fault || output->fault_reason != FAULT_REASON_NONE)
			return true;
	}
	for (int i = 0; i < plant->input_count; i++)
		if (*plant->inputs[i].input.state.hardware_fault)
			return true;
	return false;
}

static enum plant_condition condition_for(const struct analyzer *analyzer,
                                          const struct relay_settings *alarm)
{
	const struct plant *plant = &analyzer->plant;
	uint32_t listed = index_list_bits(&alarm->channels);
	enum plant_condition condition = PLANT_WELL;

	if (analyzer->troubles.config_refused || equipment_failed(plant))
		return PLANT_FAULTED;
	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *channel = plant_channel(plant, i);
		if (listed ? !(listed >> i & 1) : !channel->settings.enabled)
			continue;
		if (status_is_fault(channel->status) || channel->held_too_long ||
		    channel->hold_ran_out || channel->calibration_lost)
			return PLANT_FAULTED;
		if (channel->status != STATUS_OK)
			condition = PLANT_STARTING;
	}
	return condition;
}

static int64_t step_inputs(struct plant *plant, struct contacts *contacts, int64_t now_us)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->input_count; i++) {
		struct input *input = &plant->inputs[i].input;

		next_us = earliest(next_us, input_step(input, now_us));
		contacts->on |= input->state.on ? index_bit(i) : 0;
		contacts->starting |= input_is_starting(input) ? index_bit(i) : 0;
	}
	return next_us;
}

/* Returns whether a loop must think again: one of its relays has latched, or a side has stopped. */
static bool step_relay(struct plant *plant, int index, bool jet, int64_t now_us, int64_t *next_us)
{
	struct relay *relay = &plant->relays[index].relay;
	const struct relay_settings *settings = &relay->state.settings;
	struct relay_input input = { plant_channel(plant, settings->channel), .jet = jet };
	bool was_latched = relay->state.latched, was_on = relay->state.on;

	if (relay_follows_loop(settings))
		input.call = plant_loop_call(plant, settings->loop, settings->side, now_us);
	*next_us = earliest(*next_us, relay_step(relay, &input, now_us));
	return input.call.loop &&
	       (relay->state.latched != was_latched ||
	        (relay->state.on != was_on && input.call.loop->settings.action == ACTION_BOTH));
}

static int64_t step_relays(struct analyzer *analyzer, uint32_t jets, int64_t now_us)
{
	struct plant *plant = &analyzer->plant;
	struct contacts contacts = { 0 };
	int64_t next_us = step_inputs(plant, &contacts, now_us);
	bool again = true;

	for (int i = 0; i < plant->relay_count; i++)
		relay_prepare(&plant->relays[i].relay, contacts, now_us);
	for (int pass = 0; pass < 2 && again; pass++) {
		next_us = earliest(next_us, plant_step_loops(analyzer, now_us));
		again = false;
		for (int i = 0; i < plant->relay_count; i++) {
			const struct relay_settings *settings =
				&plant->relays[i].relay.state.settings;

			if (pass == 0 ? !relay_annunciates(settings) : relay_follows_loop(settings))
				again |= step_relay(plant, i, jets >> i & 1, now_us, &next_us);
		}
	}
	return next_us;
}

static int64_t step_outputs(struct plant *plant, int64_t now_us)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->output_count; i++) {
		struct output *output = &plant->outputs[i].output;
		const struct output_settings *settings = &output->state.settings;
		struct loop_call call = { 0 };

		if (settings->source == SOURCE_LOOP)
			call = plant_loop_call(plant, settings->loop, settings->side, now_us);
		next_us = earliest(next_us,
		                   output_step(output, plant_channel(plant, settings->channel),
		                               plant_channel(plant, settings->fallback_channel),
		                               call, now_us));
	}
	return next_us;
}

static void assess_channels(struct analyzer *analyzer, int64_t now_us, int64_t wall_s)
{
	struct plant *plant = &analyzer->plant;
	uint32_t tested = 0;

	for (int i = 0; i < plant->relay_count; i++)
		if (now_us < plant->relays[i].relay.test_until_us)
			tested |= index_bit(plant->relays[i].relay.state.settings.channel);
	for (int i = 0; i < plant->output_count; i++)
		if (plant->outputs[i].output.state.testing)
			tested |= index_bit(plant->outputs[i].output.state.settings.channel);
	for (int i = 0; i < plant->channel_count; i++)
		if (!channel_is_vote(&plant_channel(plant, i)->settings))
			channel_assess(&plant->channels[i].channel, now_us, wall_s,
			               &analyzer->troubles, tested >> i & 1);
	votes_assess(plant, tested);
}

static int64_t step_annunciators(struct analyzer *analyzer, int64_t now_us)
{
	struct plant *plant = &analyzer->plant;
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->relay_count; i++) {
		struct relay *relay = &plant->relays[i].relay;
		const struct relay_settings *settings = &relay->state.settings;
		if (!relay_annunciates(settings))
			continue;

		struct relay_input input = { plant_channel(plant, settings->channel),
			                     condition_for(analyzer, settings) };
		next_us = earliest(next_us, annunciator_input(&analyzer->alarms, settings, &input));
		next_us = earliest(next_us, relay_step(relay, &input, now_us));
	}
	return next_us;
}

int64_t plant_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s)
{
	struct plant *plant = &analyzer->plant;

	for (int i = 0; i < plant->cleaning_count; i++)
		cleaning_advance(&plant->cleanings[i].cleaning, now_us);

	int64_t next_us = step_channels(analyzer, now_us);
	uint32_t jets = start_cleanings(analyzer, now_us, &next_us);

	next_us = earliest(next_us, step_relays(analyzer, jets, now_us));
	next_us = earliest(next_us, step_outputs(plant, now_us));
	assess_channels(analyzer, now_us, wall_s);
	/* Alarms come last, to see what has only just gone wrong. */
	next_us = earliest(next_us, alarms_step(analyzer, now_us, wall_s));
	return earliest(next_us, step_annunciators(analyzer, now_us));
}
