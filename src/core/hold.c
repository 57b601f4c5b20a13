#include "hold.h"

static enum hold hold_at(const struct channel *channel, int64_t now_us)
{
	if (channel->calibrating || channel->probe_calibrating ||
	    now_us < channel->holds.calibration_until_us)
		return HOLD_CALIBRATION;
	if (now_us < channel->holds.manual_until_us)
		return HOLD_MANUAL;
	return channel->cleaning ? HOLD_CLEANING : HOLD_NONE;
}

static void run_out(struct channel *channel, int64_t now_us)
{
	struct holds *holds = &channel->holds;

	/*
	 * Stored, so that a board whose clock stands still while it is off does not bring it back.
	 */
	if (holds->manual_until_us != 0 && now_us >= holds->manual_until_us)
		hold_by_hand(channel, 0);
	if (holds->awaits_release && !holds->ran_out && now_us >= holds->calibration_until_us)
		holds->ran_out = channel->unsaved = true;
	channel->state.hold_ran_out = holds->ran_out;
	channel->state.may_read_bucket |= holds->ran_out;
}

void hold_update(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	const struct holds *holds = &channel->holds;
	enum hold hold = hold_at(channel, now_us);
	int64_t until_us = latest(holds->manual_until_us, holds->calibration_until_us);

	run_out(channel, now_us);
	if (hold != HOLD_NONE && channel->hidden_since_us == NEVER)
		channel->hidden_since_us = now_us;
	if (hold != HOLD_NONE)
		state->hidden_by = hold;
	if (hold == HOLD_NONE && state->hold != HOLD_NONE)
		channel->released_us = now_us;
	state->hold = hold;
	state->hold_ends_us = now_us < until_us ? until_us : NEVER;
	state->lifted = now_us < holds->calibration_until_us ||
	                (channel->calibrating && channel->in_bucket);
}

/* The instant at which a hold ends is still the hold's, since the next may begin in it. */
bool hold_is_over(const struct channel *channel, int64_t now_us)
{
	return channel->state.hold == HOLD_NONE && now_us > channel->released_us;
}

bool hold_see_water(struct channel *channel)
{
	struct channel_state *state = &channel->state;
	bool back_from_bucket = state->may_read_bucket && !channel->holds.ran_out;
	bool long_hold =
		channel->hidden_since_us != NEVER &&
		channel->released_us - channel->hidden_since_us > state->settings.dampening_us;

	channel->hidden_since_us = NEVER;
	state->hidden_by = HOLD_NONE;
	state->may_read_bucket = channel->holds.ran_out;
	return back_from_bucket || long_hold;
}

int64_t hold_step(struct channel *channel, int64_t now_us)
{
	struct channel_state *state = &channel->state;
	int64_t next_us = earliest(if_later(channel->holds.manual_until_us, now_us),
	                           if_later(channel->holds.calibration_until_us, now_us));

	/* A fault is in plain sight once the hold is over, and a disabled channel hides nothing. */
	if (!state->settings.enabled || (hold_is_over(channel, now_us) && !channel->present))
		hold_see_water(channel);

	bool hidden = channel->hidden_since_us != NEVER;
	int64_t alarm_us = hidden ? channel->hidden_since_us + HOLD_ALARM_US + 1 : NEVER;
	state->held_too_long = now_us >= alarm_us;

	int64_t rested_us = channel->released_us + CLEANING_GAP_US;
	if (channel->cleaning)
		channel->resting = true;
	else if (state->hold == HOLD_NONE && !hidden && now_us >= rested_us)
		channel->resting = false;
	if (channel->resting)
		next_us = earliest(next_us, if_later(rested_us, now_us));
	return earliest(next_us, if_later(alarm_us, now_us));
}

void hold_by_hand(struct channel *channel, int64_t until_us)
{
	channel->holds.manual_until_us = until_us;
	channel->unsaved = true;
}

void hold_for_calibration(struct channel *channel, int64_t now_us)
{
	channel->holds.calibration_until_us = now_us + BUCKET_HOLD_US;
	channel->holds.awaits_release = channel->unsaved = true;
}

void hold_share(struct channel *channel, const struct holds *holds)
{
	struct holds *own = &channel->holds;

	own->manual_until_us = latest(own->manual_until_us, holds->manual_until_us);
	own->calibration_until_us = latest(own->calibration_until_us, holds->calibration_until_us);
	own->awaits_release |= holds->awaits_release;
	own->ran_out |= holds->ran_out;
}

void hold_release(struct channel *channel)
{
	channel->unsaved |= channel->holds.manual_until_us != 0 || channel->holds.awaits_release;
	/* The last sample may be the bucket's. */
	channel->sample_was_held |= channel->holds.ran_out;
	channel->holds = (struct holds){ 0 };
}
