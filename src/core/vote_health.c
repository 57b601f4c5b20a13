#include "vote_health.h"

#include "ballot.h"

static const char *name_of_first(const struct plant *plant, uint32_t sources)
{
	return plant_channel(plant, __builtin_ctz(sources))->settings.name;
}

static uint32_t voters_with(const struct plant *plant, const struct channel_state *vote,
                            enum health health, bool warming_up)
{
	uint32_t sources = 0;

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *source = plant_channel(plant, i);

		if (source->health == health && source->warming_up == warming_up)
			sources |= index_bit(i);
	}
	return sources & vote->voters;
}

/* Returns whether it is for someone to put right. */
static bool explain(const struct plant *plant, struct channel_state *vote)
{
	struct ballot ballot = ballot_take(plant, vote);
	struct ranking live = ranking_of(plant, vote, ballot.live);
	uint32_t absent = ballot.enabled & ~(vote->voters | ballot.live);
	uint32_t ailing = voters_with(plant, vote, HEALTH_MAINTENANCE_REQUIRED, false);
	bool disagree = ranking_spread(&live) > ballot_tolerance(vote);

	if (vote->misses_a_tank)
		print_text(vote->detail, DETAIL_SIZE,
		           "%s gives no reading, so aerators run and dosing is off",
		           absent ? name_of_first(plant, absent) : "a source");
	else if (disagree)
		copy_text(vote->detail, DETAIL_SIZE, "its sources disagree");
	else if (ballot.faulty)
		print_text(vote->detail, DETAIL_SIZE, "%s has a fault, and does not count",
		           name_of_first(plant, ballot.faulty));
	else if (ailing)
		print_text(vote->detail, DETAIL_SIZE, "%s needs maintenance",
		           name_of_first(plant, ailing));
	else if (vote->hold == HOLD_NONE && ballot.frozen & vote->voters)
		print_text(vote->detail, DETAIL_SIZE,
		           "%s is held, and counts with its frozen value",
		           name_of_first(plant, ballot.frozen));
	return disagree || ballot.faulty || ailing;
}

static void assess(const struct plant *plant, struct channel_state *vote, bool tested)
{
	bool trouble = vote->status == STATUS_OK && explain(plant, vote);
	bool past_rating = voters_with(plant, vote, HEALTH_OUT_OF_SPECIFICATION, false);

	vote->warming_up = vote->status == STATUS_OK && !past_rating && !trouble &&
	                   voters_with(plant, vote, HEALTH_OUT_OF_SPECIFICATION, true);
	vote->health =
		channel_health(vote, tested || vote->hidden_by != HOLD_NONE || vote->misses_a_tank,
	                       past_rating, trouble);
}

/* What it would read with no oxygen, in one of its tanks, if calibrations have lifted that. */
static double anoxic_reading_of(const struct plant *plant, const struct channel_state *vote)
{
	const struct vote_settings *settings = &vote->settings.vote;
	double celsius = vote->reading.temperature_c;
	struct ranking ranking = { 0 };

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel *source = &plant->channels[i].channel;
		double mg_l = source->anoxic_reading *
		              channel_mg_l_per_unit(&source->state.settings, celsius);

		if (vote->voters >> i & 1)
			ranking_add(&ranking, fmax(mg_l, 0), i);
	}

	double mg_l = ranking_pick(&ranking, pick_spans_tanks(settings->pick) ? PICK_HIGHEST
	                                                                      : settings->pick);
	return mg_l > 0 ? mg_l / channel_mg_l_per_unit(&vote->settings, celsius) : (double)NAN;
}

void votes_assess(struct plant *plant, uint32_t tested)
{
	for (int i = 0; i < plant->votes.count; i++) {
		int index = plant->votes.items[i];
		struct channel *channel = &plant->channels[index].channel;

		assess(plant, &channel->state, tested >> index & 1);
		if (channel->state.voters)
			channel->anoxic_reading = anoxic_reading_of(plant, &channel->state);
	}
}
