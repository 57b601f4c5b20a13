#include "ballot.h"

/* Two readings that are exactly `disagree` apart agree, however they were rounded. */
#define ROUNDING 1e-9

static bool in_percent(const struct channel_state *vote)
{
	return vote->measure == MEASURE_DO && vote->settings.unit == DO_UNIT_SATURATION;
}

static double value_for(const struct channel_state *vote, const struct reading *reading)
{
	return in_percent(vote) ? reading->saturation : reading->base;
}

static bool is_due(const struct channel *source)
{
	const struct channel_state *state = &source->state;

	if (channel_is_vote(&state->settings))
		return source->vote.waits;
	if (state->hidden_by != HOLD_NONE)
		return state->hold == HOLD_NONE;
	return state->status == STATUS_STARTING && state->sampled_us == NEVER;
}

static void cast(struct ballot *ballot, const struct channel_state *vote,
                 const struct channel *source, uint32_t bit)
{
	const struct channel_state *state = &source->state;
	bool works = state->status == STATUS_OK, hidden = state->hidden_by != HOLD_NONE;

	ballot->enabled |= bit;
	ballot->held |= hidden || state->may_read_bucket ? bit : 0;
	ballot->cleaned |= state->hidden_by == HOLD_CLEANING ? bit : 0;
	ballot->starting |= state->status == STATUS_STARTING && !hidden ? bit : 0;
	ballot->due |= is_due(source) ? bit : 0;
	if (works && state->measure != vote->measure)
		ballot->foreign |= bit;
	else if (works ? isnan(value_for(vote, &state->reading)) : status_is_fault(state->status))
		ballot->faulty |= bit;
	else if (works && !state->may_read_bucket)
		*(hidden ? &ballot->frozen : &ballot->live) |= bit;
}

struct ballot ballot_take(const struct plant *plant, const struct channel_state *vote)
{
	const struct index_list *sources = &vote->settings.vote.sources;
	struct ballot ballot = { 0 };

	for (int i = 0; i < sources->count; i++) {
		const struct channel *source = &plant->channels[sources->items[i]].channel;

		if (source->state.settings.enabled)
			cast(&ballot, vote, source, index_bit(sources->items[i]));
	}
	return ballot;
}

void ranking_add(struct ranking *ranking, double value, int source)
{
	if (isnan(value))
		return;

	int at = ranking->count++;
	for (; at > 0 && ranking->items[at - 1].value > value; at--)
		ranking->items[at] = ranking->items[at - 1];
	ranking->items[at] = (struct ranked){ value, source };
}

struct ranking ranking_of(const struct plant *plant, const struct channel_state *vote,
                          uint32_t sources)
{
	struct ranking ranking = { 0 };

	for (int i = 0; i < plant->channel_count; i++)
		if (sources >> i & 1)
			ranking_add(&ranking, value_for(vote, &plant_channel(plant, i)->reading),
			            i);
	return ranking;
}

double ranking_pick(const struct ranking *ranking, enum pick pick)
{
	const struct ranked *items = ranking->items;
	int count = ranking->count;
	double rise = 0;

	if (count == 0)
		return NAN;
	if (pick_spans_tanks(pick))
		return items[pick == PICK_LOWEST ? 0 : count - 1].value;
	if (pick == PICK_MEDIAN)
		return (items[(count - 1) / 2].value + items[count / 2].value) / 2;
	/* Summing departures makes the mean of equal values exact. */
	for (int i = 1; i < count; i++)
		rise += items[i].value - items[0].value;
	return items[0].value + rise / count;
}

double ranking_spread(const struct ranking *ranking)
{
	return ranking->count ? ranking->items[ranking->count - 1].value - ranking->items[0].value
	                      : 0;
}

/* The largest group, and of two such the closer. */
uint32_t ranking_majority(const struct ranking *ranking, double width)
{
	const struct ranked *items = ranking->items;

	for (int size = ranking->count; 2 * size > ranking->count; size--) {
		uint32_t sources = 0;

		for (int first = 0; first + size <= ranking->count; first++) {
			if (items[first + size - 1].value - items[first].value > width)
				continue;
			width = items[first + size - 1].value - items[first].value;
			sources = 0;
			for (int i = first; i < first + size; i++)
				sources |= index_bit(items[i].source);
		}
		if (sources)
			return sources;
	}
	return 0;
}

struct reading ballot_reading(const struct plant *plant, const struct channel_state *vote,
                              uint32_t sources, bool live)
{
	struct ranking bases = { 0 }, saturations = { 0 }, temperatures = { 0 };
	enum pick pick = vote->settings.vote.pick;

	for (int i = 0; i < plant->channel_count; i++) {
		const struct channel_state *source = plant_channel(plant, i);
		const struct reading *reading = live ? &source->live : &source->reading;

		if (!(sources >> i & 1))
			continue;
		ranking_add(&bases, reading->base, i);
		ranking_add(&saturations, reading->saturation, i);
		ranking_add(&temperatures, reading->temperature_c, i);
	}

	struct reading reading = { NAN, ranking_pick(&bases, pick),
		                   ranking_pick(&saturations, pick),
		                   ranking_pick(&temperatures, pick) };
	reading.value = value_for(vote, &reading);
	return reading;
}

double ballot_tolerance(const struct channel_state *vote)
{
	static const double defaults[MEASURE_COUNT] = {
		[MEASURE_DO] = 1, [MEASURE_PH] = 0.5, [MEASURE_ORP] = 100
	};
	const double percent = 10; /* about 1 mg/L */
	double tolerance = vote->settings.vote.disagree;

	if (isnan(tolerance) && !pick_spans_tanks(vote->settings.vote.pick))
		tolerance = in_percent(vote) ? percent : defaults[vote->measure];
	return tolerance > 0 ? tolerance + ROUNDING : HUGE_VAL;
}
