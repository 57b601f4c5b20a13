/* One round of control: channels, then cleaning, relays, alarms and outputs. */
#include <string.h>

#include "plant.h"

const struct channel_state *plant_channel(const struct plant *plant, int index)
{
	return index >= 0 && index < plant->channel_count ? &plant->channels[index].channel.state
	                                                  : NULL;
}

bool plant_shares_sensor(const struct plant *plant, int a, int b)
{
	return strcmp(plant->channels[a].channel.state.settings.wiring,
	              plant->channels[b].channel.state.settings.wiring) == 0;
}

/* A probe that is lifted takes all of its channels to the bucket. */
static void share_attended_holds(struct plant *plant, int64_t now_us)
{
	for (int i = 0; i < plant->channel_count; i++) {
		int64_t until_us = plant->channels[i].channel.attended_until_us;
		for (int k = 0; now_us < until_us && k < plant->channel_count; k++) {
			struct channel *other = &plant->channels[k].channel;
			if (plant_shares_sensor(plant, i, k))
				other->attended_until_us =
					latest(other->attended_until_us, until_us);
		}
	}
}

static uint32_t channels_being_cleaned(const struct plant *plant)
{
	uint32_t bits = 0;

	for (int i = 0; i < plant->cleaning_count; i++) {
		const struct cleaning_state *state = &plant->cleanings[i].cleaning.state;
		if (state->phase != CLEANING_IDLE)
			bits |= index_list_bits(&state->settings.channels);
	}
	return bits;
}

static int64_t step_channels(struct plant *plant, int64_t now_us)
{
	uint32_t cleaned = channels_being_cleaned(plant);
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->channel_count; i++) {
		struct channel_slot *slot = &plant->channels[i];
		slot->channel.cleaning = cleaned >> i & 1;
		next_us = earliest(next_us, channel_step(&slot->channel, now_us));

		/* A step that ends changes the channel's hold. */
		bool was_calibrating = slot->channel.calibrating || slot->calibrator.run.phase;
		next_us = earliest(next_us,
		                   calibrator_step(&slot->calibrator, &slot->channel, now_us));
		if (was_calibrating)
			next_us = earliest(next_us, channel_step(&slot->channel, now_us));
	}
	return next_us;
}

static bool may_start(const struct plant *plant, const struct cleaning *cleaning)
{
	const struct index_list *channels = &cleaning->state.settings.channels;

	/* No jet goes off at a probe in someone's hand. */
	for (int i = 0; i < channels->count; i++) {
		const struct channel *channel = &plant->channels[channels->items[i]].channel;
		if (channel->resting || channel->state.hold == HOLD_CALIBRATION)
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
static uint32_t start_cleanings(struct plant *plant, int64_t now_us, int64_t *next_us)
{
	uint32_t jets = 0;

	for (int i = 0; i < plant->cleaning_count; i++) {
		struct cleaning *cleaning = &plant->cleanings[i].cleaning;
		const struct index_list *channels = &cleaning->state.settings.channels;
		for (int position = 0; position < channels->count; position++)
			cleaning_watch_solids(cleaning, position,
			                      plant_channel(plant, channels->items[position]));
		if (cleaning->state.waiting && may_start(plant, cleaning)) {
			cleaning_start(cleaning, now_us);
			*next_us = earliest(*next_us, step_channels(plant, now_us));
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
		if (relay->latched || *relay->hardware_fault)
			return true;
	}
	for (int i = 0; i < plant->output_count; i++)
		if (*plant->outputs[i].output.state.hardware_fault)
			return true;
	return false;
}

static enum plant_condition condition_for(const struct plant *plant,
                                          const struct relay_settings *alarm)
{
	uint32_t listed = index_list_bits(&alarm->channels);
	enum plant_condition condition = PLANT_WELL;

	if (equipment_failed(plant))
		return PLANT_FAULTED;
	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *channel = plant_channel(plant, i);
		if (listed ? !(listed >> i & 1) : !channel->settings.enabled)
			continue;
		if (status_is_fault(channel->status) || channel->held_too_long)
			return PLANT_FAULTED;
		if (channel->status != STATUS_OK)
			condition = PLANT_STARTING;
	}
	return condition;
}

static int64_t step_relays(struct plant *plant, bool alarms, uint32_t jets, int64_t now_us)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->relay_count; i++) {
		struct relay *relay = &plant->relays[i].relay;
		const struct relay_settings *settings = &relay->state.settings;
		if ((settings->mode == RELAY_ALARM) != alarms)
			continue;

		struct relay_input input = {
			.channel = plant_channel(plant, settings->channel),
			.plant = alarms ? condition_for(plant, settings) : PLANT_WELL,
			.jet = jets >> i & 1,
		};
		next_us = earliest(next_us, relay_step(relay, &input, now_us));
	}
	return next_us;
}

int64_t plant_step(struct plant *plant, int64_t now_us)
{
	for (int i = 0; i < plant->cleaning_count; i++)
		cleaning_advance(&plant->cleanings[i].cleaning, now_us);
	share_attended_holds(plant, now_us);

	int64_t next_us = step_channels(plant, now_us);
	uint32_t jets = start_cleanings(plant, now_us, &next_us);

	/* Alarms come last, to see a latch that has only just tripped. */
	next_us = earliest(next_us, step_relays(plant, false, jets, now_us));
	next_us = earliest(next_us, step_relays(plant, true, jets, now_us));

	for (int i = 0; i < plant->output_count; i++) {
		struct output *output = &plant->outputs[i].output;
		const struct output_settings *settings = &output->state.settings;
		next_us = earliest(next_us,
		                   output_step(output, plant_channel(plant, settings->channel),
		                               plant_channel(plant, settings->fallback_channel),
		                               now_us));
	}
	return next_us;
}
