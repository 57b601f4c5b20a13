#include "vote.h"

#include "hold.h"
#include "split.h"
#include "vote_links.h"

/* Probes that warm up or come back together do so within this. */
#define GATHERING_US (2 * US_PER_S)

/* Too short for an alarm, but a healthy probe that is left out counts again once it moves. */
#define STUCK_US US_PER_HOUR

/* One step of one vote. */
struct count {
	const struct plant *plant;
	struct channel *channel;
	struct channel_state *state;
	int64_t now_us;
	enum pick pick;
	struct ballot ballot;
	struct ranking live;
};

static const struct channel_state *first_of(const struct plant *plant, uint32_t sources)
{
	return plant_channel(plant, __builtin_ctz(sources));
}

/* Returns when the first live source after a start or a fault has waited for the others enough. */
static int64_t follow_gathering(const struct count *count)
{
	struct vote *vote = &count->channel->vote;

	if (count->channel->reading_is_good || !count->ballot.live)
		vote->gathered_us = NEVER;
	else if (vote->gathered_us == NEVER)
		vote->gathered_us = count->now_us + GATHERING_US;
	return if_later(vote->gathered_us, count->now_us);
}

static bool was_faulty(const struct count *count)
{
	return status_is_fault(count->channel->verdict.status);
}

/*
 * Sources that start or come back together answer one by one, and the first may be the odd one out.
 * In the same water, one that has missed a poll is not waited for.
 */
static bool must_wait(const struct count *count)
{
	const struct ballot *ballot = &count->ballot;

	if (count->state->voters)
		return false;
	if (if_later(count->channel->vote.gathered_us, count->now_us) != NEVER &&
	    (ballot->starting || (ballot->faulty && was_faulty(count))))
		return true;
	if (pick_spans_tanks(count->pick))
		return ballot->due & ballot->starting;
	for (int i = 0; i < count->plant->channel_count; i++)
		if (ballot->due >> i & 1 && count->plant->channels[i].channel.failed_polls == 0)
			return true;
	return false;
}

/*
 * A probe that sticks near the set point is the median most of the time, and hides the water from
 * a loop. It is left out while two others or more agree with their middle.
 */
static uint32_t without_the_stuck(const struct count *count)
{
	uint32_t moving = count->ballot.live;

	for (int i = 0; i < count->live.count; i++) {
		int index = count->live.items[i].source;
		const struct channel *source = &count->plant->channels[index].channel;

		if (source->state.settings.frozen_after_us != 0 &&
		    source->frozen.same_for_us >= STUCK_US)
			moving &= ~index_bit(index);
	}
	if (moving == count->ballot.live)
		return moving;

	struct ranking rest = ranking_of(count->plant, count->state, moving);
	return rest.count >= 2 && ranking_spread(&rest) <= 2 * ballot_tolerance(count->state)
	               ? moving
	               : count->ballot.live;
}

/* With no majority on oxygen, the lower half is believed: too much air does no harm. */
static uint32_t believed(const struct count *count)
{
	uint32_t sources = count->ballot.live;

	if (!count->channel->vote.split)
		return without_the_stuck(count);
	if (count->state->measure == MEASURE_DO && count->pick == PICK_MEDIAN &&
	    count->live.count % 2 == 0)
		for (int i = count->live.count / 2; i < count->live.count; i++)
			sources &= ~index_bit(count->live.items[i].source);
	return sources;
}

static uint32_t choose_voters(const struct count *count)
{
	const struct ballot *ballot = &count->ballot;

	if (!count->state->settings.enabled || count->channel->vote.waits || ballot->foreign ||
	    split_is_fault(count->channel))
		return 0;
	if (!pick_spans_tanks(count->pick))
		return believed(count);
	return ballot->faulty ? 0 : ballot->live | ballot->frozen;
}

static struct verdict blame(const struct count *count)
{
	const struct channel_state *source = first_of(count->plant, count->ballot.faulty);

	if (source->status == STATUS_OK)
		return verdict_of(STATUS_SENSOR_ERROR,
		                  "%s has no temperature for %%sat; give it a temperature_channel",
		                  source->settings.name);

	/* What any other status asks for is done to the source. */
	struct verdict verdict = verdict_of(
		source->status == STATUS_NOT_RESPONDING ? source->status : STATUS_SENSOR_ERROR,
		"its source %s has a fault%s", source->settings.name,
		pick_spans_tanks(count->pick) ? "" : ", and no other counts");
	verdict.sources = count->ballot.faulty;
	return verdict;
}

static struct verdict judge(const struct count *count)
{
	const struct ballot *ballot = &count->ballot;
	const struct vote *vote = &count->channel->vote;

	if (!count->state->settings.enabled)
		return (struct verdict){ STATUS_DISABLED };
	if (count->state->voters)
		return (struct verdict){ STATUS_OK };
	if (!ballot->enabled)
		return verdict_of(STATUS_SENSOR_ERROR, "every source is disabled; enable one");
	if (ballot->foreign) {
		const struct channel_state *source = first_of(count->plant, ballot->foreign);

		return verdict_of(
			STATUS_SENSOR_ERROR,
			"%s measures %s, not %s; check the plugs, or take it out of sources",
			source->settings.name, measure_names[source->measure],
			measure_names[count->state->measure]);
	}
	if (split_is_fault(count->channel) && (ballot->live || ballot->held))
		return verdict_of(STATUS_SENSOR_ERROR,
		                  "its sources disagree; check them against a "
		                  "sample, and calibrate or disable the wrong one");
	if (ballot->faulty && (pick_spans_tanks(count->pick) || !vote->waits || was_faulty(count)))
		return blame(count);
	if (ballot->starting)
		return (struct verdict){ STATUS_STARTING };
	return (struct verdict){ STATUS_OK };
}

/* The sources that the vote's reading is no newer than. */
static uint32_t hiding(const struct count *count)
{
	const struct channel_state *state = count->state;

	if (!state->settings.enabled || (count->ballot.live && split_is_fault(count->channel)))
		return 0;
	if (!state->voters)
		return count->ballot.held;

	uint32_t frozen = state->voters & count->ballot.frozen;
	struct ranking all = ranking_of(count->plant, state, state->voters);
	/* So nothing is dosed, and no integral winds up, on a value that cannot answer. */
	return ranking_pick(&all, count->pick) == ranking_pick(&count->live, count->pick) ? 0
	                                                                                  : frozen;
}

static enum hold stronger(enum hold a, enum hold b)
{
	return a > b ? a : b;
}

/* On top of the vote's own hold. */
static void take_holds(const struct count *count, uint32_t hidden)
{
	struct channel_state *state = count->state;
	enum hold hold = HOLD_NONE;
	uint32_t held = 0;

	for (int i = 0; i < count->plant->channel_count; i++) {
		const struct channel_state *source = plant_channel(count->plant, i);
		enum hold lifted = source->may_read_bucket ? HOLD_CALIBRATION : HOLD_NONE;

		if (!(hidden >> i & 1))
			continue;
		state->hidden_by = stronger(state->hidden_by, stronger(source->hidden_by, lifted));
		state->may_read_bucket |= source->may_read_bucket;
		hold = stronger(hold, stronger(source->hold, lifted));
		held |= source->hold != HOLD_NONE || lifted ? index_bit(i) : 0;
	}
	if (held == count->ballot.enabled)
		state->hold = stronger(state->hold, hold);
}

/* What its users would take from a sensor: when it last spoke, how finely, and how calibrated. */
static void take_sensors(const struct count *count)
{
	struct channel_state *state = count->state;
	const struct sample *first = &first_of(count->plant, state->voters)->sample;
	const struct ballot *ballot = &count->ballot;

	state->sample.signal = first->signal;
	state->sample.resolution = first->resolution;
	state->sample.low_range = true;
	state->calibrated_wall_s = 0;
	state->calibration_lost = false;
	state->misses_a_tank = pick_spans_tanks(count->pick) &&
	                       ballot->enabled & ~state->voters & (ballot->held | ~ballot->due);
	for (int i = 0; i < count->plant->channel_count; i++) {
		const struct channel_state *source = plant_channel(count->plant, i);

		if (!(state->voters >> i & 1))
			continue;
		if (state->sampled_us == NEVER || source->sampled_us > state->sampled_us)
			state->sampled_us = source->sampled_us;
		state->sample.low_range &= source->sample.low_range;
		state->calibrated_wall_s =
			latest(state->calibrated_wall_s, source->calibrated_wall_s);
		state->calibration_lost |= source->calibration_lost;
		state->misses_a_tank |= source->misses_a_tank;
	}
}

/* The sources' samples wake the core often enough for the average to move. */
static void take_reading(const struct count *count, int64_t passed_us)
{
	struct channel *channel = count->channel;
	struct channel_state *state = count->state;
	struct reading reading = ballot_reading(count->plant, state, state->voters, false);
	int64_t window_us = state->settings.dampening_us;

	if (!channel->reading_is_good || channel->vote.unit != state->settings.unit)
		average_reset(&channel->average);
	average_advance(&channel->average, passed_us);
	average_add(&channel->average, reading.value, window_us);

	double value = average_value(&channel->average, window_us);
	if (value != reading.value) {
		double base = convert_value_to_base(state, value, reading.temperature_c);

		reading = convert_reading(state, base, reading.temperature_c);
	}
	state->reading = reading;
	channel->vote.unit = state->settings.unit;
	channel->reading_is_good = true;
	channel->faulted = false;
}

/* Its own hold ends with no wait for a sample, since the sources have gone on. */
static int64_t follow_own_hold(struct channel *channel, int64_t now_us)
{
	channel->state.hold = channel->state.hidden_by = HOLD_NONE;
	channel->state.may_read_bucket = false;
	hold_update(channel, now_us);
	return hold_step(channel, now_us);
}

static void publish(const struct count *count, bool frozen)
{
	struct channel *channel = count->channel;
	struct channel_state *state = count->state;
	uint32_t heard = state->voters ? state->voters : count->ballot.enabled;
	int64_t passed_us = count->now_us - channel->averaged_us;

	channel->averaged_us = count->now_us;
	state->live = ballot_reading(count->plant, state, heard, true);
	state->misses_a_tank = false;
	if (state->voters)
		take_sensors(count);
	if (state->voters && !frozen)
		take_reading(count, passed_us);
	else
		average_reset(&channel->average);
	channel_publish_status(channel);
}

static int64_t step_vote(const struct plant *plant, struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	int64_t next_us = follow_own_hold(channel, now_us);
	bool frozen = state->hold != HOLD_NONE;

	vote_learn_measure(plant, channel);

	struct count count = {
		plant, channel, state, now_us, state->settings.vote.pick, ballot_take(plant, state)
	};
	count.live = ranking_of(plant, state, count.ballot.live);
	next_us = earliest(next_us, split_step(channel, &count.ballot, &count.live, now_us));
	next_us = earliest(next_us, follow_gathering(&count));
	channel->vote.waits = must_wait(&count);
	state->voters = choose_voters(&count);
	channel_set_verdict(channel, judge(&count));
	take_holds(&count, hiding(&count));
	publish(&count, frozen);
	return next_us;
}

int64_t votes_step(struct plant *plant, int64_t now_us)
{
	int64_t next_us = NEVER;

	for (int i = 0; i < plant->votes.count; i++) {
		struct channel *channel = &plant->channels[plant->votes.items[i]].channel;

		next_us = earliest(next_us, step_vote(plant, channel, now_us));
	}
	return next_us;
}
