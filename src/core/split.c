#include "split.h"

/* A split stops dosing at once. It moves a reading, or ends, only once it has outlasted noise. */
#define SPLIT_DELAY_US (10 * US_PER_S)
#define AGREED_DELAY_US (3 * US_PER_S)

static bool is_dosed(const struct channel *channel)
{
	return channel->state.measure == MEASURE_PH || channel->state.measure == MEASURE_ORP;
}

/* Only a median is proof against the odd one out. */
static bool are_apart(const struct channel *channel, const struct ranking *live)
{
	const struct channel_state *state = &channel->state;
	double width = ballot_tolerance(state) * (channel->vote.split ? AGREED_SHARE : 1);

	return ranking_spread(live) > width &&
	       !(state->settings.vote.pick == PICK_MEDIAN && ranking_majority(live, width));
}

/* The odd one out does not become right because the others fail, or are being cleaned. */
static bool only_the_odd_are_left(struct channel *channel, const struct ballot *ballot,
                                  const struct ranking *live)
{
	uint32_t *odd = &channel->vote.outvoted;
	uint32_t majority = ranking_majority(live, ballot_tolerance(&channel->state));

	if (!is_dosed(channel) || ballot->held & ~ballot->cleaned)
		*odd = 0;
	else if (ballot->live && !(ballot->live & ~*odd) && ballot->live != ballot->enabled)
		return true;
	else if (majority)
		*odd = (*odd | ballot->live) & ~majority;
	return false;
}

/* A person who holds one of two probes has chosen between them. A cleaning jet has not. */
int64_t split_step(struct channel *channel, const struct ballot *ballot, const struct ranking *live,
                   int64_t now_us)
{
	struct vote *vote = &channel->vote;
	bool unknown = !ballot->live || (ballot->cleaned | ballot->starting | ballot->due);
	bool split = only_the_odd_are_left(channel, ballot, live) || are_apart(channel, live) ||
	             (vote->split && unknown);

	/* A third probe may have hidden the split, and its leaving does not start the delay afresh.
	 */
	vote->apart_us = split || ranking_spread(live) > ballot_tolerance(&channel->state)
	                         ? earliest(vote->apart_us, now_us)
	                         : NEVER;
	if (split == vote->split)
		vote->turns_us = NEVER;
	else if (split)
		vote->turns_us = vote->apart_us + (is_dosed(channel) ? 0 : SPLIT_DELAY_US);
	else
		vote->turns_us = earliest(vote->turns_us, now_us + AGREED_DELAY_US);
	if (now_us >= vote->turns_us) {
		vote->split = split;
		vote->turns_us = NEVER;
	}
	return vote->turns_us;
}

bool split_is_fault(const struct channel *channel)
{
	return channel->vote.split && is_dosed(channel);
}
