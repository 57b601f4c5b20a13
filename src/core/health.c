/* A channel's NAMUR NE107 state, and its calibration reminder. */
#include <math.h>

#include "channel.h"

#define WARM_UP_US (15 * US_PER_MIN)

static bool is_past_rating(const struct channel_state *state)
{
	struct range range = measure_range(state->measure, state->sample.low_range);

	return state->reading.base < fmax(range.min, state->sample.rated_min) ||
	       state->reading.base > fmin(range.max, state->sample.rated_max) ||
	       state->reading.temperature_c > state->sample.rated_max_c;
}

void channel_assess(struct channel *channel, int64_t now_us, int64_t wall_s, bool state_damaged,
                    bool tested)
{
	struct channel_state *state = &channel->state;
	int64_t due_s = state->settings.calibration_due_us / US_PER_S;
	bool past_rating = is_past_rating(state);

	state->calibration_due = due_s > 0 && state->sampled_us != NEVER &&
	                         wall_s >= state->calibrated_wall_s + due_s;
	/* Damage is found at a start, and a warm-up must not hide it. */
	state->warming_up = state->status == STATUS_OK && !past_rating && !state_damaged &&
	                    now_us < channel->appeared_us + WARM_UP_US;
	if (state_damaged && state->status == STATUS_OK)
		copy_text(state->detail, DETAIL_SIZE,
		          "stored state was damaged; check the calibration");

	if (status_is_fault(state->status))
		state->health = HEALTH_FAILURE;
	else if (state->status != STATUS_OK || state->hold != HOLD_NONE || tested)
		state->health = HEALTH_FUNCTION_CHECK;
	else if (past_rating || state->warming_up)
		state->health = HEALTH_OUT_OF_SPECIFICATION;
	else if (state->calibration_due || state_damaged)
		state->health = HEALTH_MAINTENANCE_REQUIRED;
	else
		state->health = HEALTH_GOOD;
}
