#include "vote_links.h"

/* A board's empty input has a type too, so a sensor that has worked is believed first. */
static enum measure measure_of(const struct plant *plant, const struct channel_state *vote)
{
	const struct index_list *sources = &vote->settings.vote.sources;
	enum measure sure = MEASURE_UNKNOWN, likely = MEASURE_UNKNOWN;

	if (vote->settings.measure != MEASURE_UNKNOWN)
		return vote->settings.measure;
	for (int i = sources->count; i-- > 0;) {
		const struct channel *source = &plant->channels[sources->items[i]].channel;
		const struct channel_state *state = &source->state;

		if (state->measure == MEASURE_UNKNOWN)
			continue;
		likely = state->measure;
		if (!state->settings.enabled ||
		    (state->settings.measure == MEASURE_UNKNOWN &&
		     source->first_measure == MEASURE_UNKNOWN && isnan(state->reading.value)))
			continue;
		if (state->measure == vote->measure)
			return vote->measure;
		sure = state->measure;
	}
	return sure != MEASURE_UNKNOWN ? sure : likely;
}

void vote_learn_measure(const struct plant *plant, struct channel *channel)
{
	enum measure measure = measure_of(plant, &channel->state);

	if (measure == channel->state.measure)
		return;
	channel->state.measure = measure;
	channel->state.reading = (struct reading){ NAN, NAN, NAN, NAN };
	channel->reading_is_good = false;
}

static bool all_have_a_limit(const struct plant *plant, uint32_t sources)
{
	int enabled = 0, limited = 0;

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *source = plant_channel(plant, i);

		if (sources >> i & 1 && source->settings.enabled) {
			enabled++;
			limited += source->has_limit;
		}
	}
	return enabled > 0 && limited == enabled;
}

static void connect(struct plant *plant, int index)
{
	struct channel *channel = &plant->channels[index].channel;
	struct channel_settings *settings = &channel->state.settings;
	uint32_t sources = index_list_bits(&settings->vote.sources);
	uint32_t made_of = votes_add_sources(plant, sources);

	/* The bits would be other channels'. */
	if (made_of != channel->state.made_of)
		channel->vote.outvoted = 0;
	channel->state.made_of = made_of;
	channel->state.has_limit |= all_have_a_limit(plant, sources);
	/* A loop takes a longer gap between two samples for an outage. */
	for (int i = 0; i < plant->channel_count; i++)
		if (sources >> i & 1)
			settings->max_age_us = latest(settings->max_age_us,
			                              plant_channel(plant, i)->settings.max_age_us);
	vote_learn_measure(plant, channel);
	plant->votes.items[plant->votes.count++] = (uint8_t)index;
}

void votes_connect(struct plant *plant)
{
	uint32_t waiting = 0;

	for (int i = 0; i < plant->channel_count; i++) {
		if (channel_is_vote(&plant_channel(plant, i)->settings))
			waiting |= index_bit(i);
		else
			plant->channels[i].channel.state.made_of = 0;
	}
	for (int pass = 0; waiting && pass < plant->channel_count; pass++) {
		for (int i = 0; i < plant->channel_count; i++) {
			const struct vote_settings *vote = &plant_channel(plant, i)->settings.vote;

			if (!(waiting >> i & 1) || (waiting & index_list_bits(&vote->sources)))
				continue;
			connect(plant, i);
			waiting &= ~index_bit(i);
		}
	}
}

uint32_t votes_add_sources(const struct plant *plant, uint32_t channels)
{
	for (int i = 0; i < plant->votes.count; i++)
		if (channels >> plant->votes.items[i] & 1)
			channels |= plant_channel(plant, plant->votes.items[i])->made_of;
	return channels;
}
