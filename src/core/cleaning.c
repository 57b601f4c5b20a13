#include "cleaning.h"

static void schedule(struct cleaning *cleaning, int64_t now_us)
{
	int64_t every_us = cleaning->state.settings.every_us;

	cleaning->state.next_us = every_us > 0 ? now_us + every_us : NEVER;
	if (every_us == EVERY_OFF)
		cleaning->state.waiting = false;
}

void cleaning_init(struct cleaning *cleaning, const struct cleaning_settings *settings,
                   int64_t now_us)
{
	*cleaning = (struct cleaning){ .state.settings = *settings };
	schedule(cleaning, now_us);
}

static void enter_step(struct cleaning *cleaning, int step, int64_t now_us)
{
	const struct cleaning_settings *settings = &cleaning->state.settings;
	bool jet = step < settings->steps.count;

	cleaning->state.phase = jet ? CLEANING_JET : CLEANING_RECOVERY;
	cleaning->state.step = jet ? step : 0;
	cleaning->phase_ends_us = now_us + (jet ? settings->jet_us : settings->recovery_us);
}

void cleaning_configure(struct cleaning *cleaning, const struct cleaning_settings *settings,
                        int64_t now_us)
{
	struct cleaning_state *state = &cleaning->state;
	bool rescheduled = settings->every_us != state->settings.every_us;

	if (settings->tss_threshold_mg_l != state->settings.tss_threshold_mg_l)
		cleaning->armed = 0;
	state->settings = *settings;
	if (rescheduled)
		schedule(cleaning, now_us);
	if (state->phase == CLEANING_JET && state->step >= settings->steps.count)
		enter_step(cleaning, state->step, now_us);
}

bool cleaning_demand(struct cleaning *cleaning, struct refusal *why)
{
	if (cleaning->state.settings.every_us == EVERY_OFF)
		return refuse(why, "its schedule is \"off\"");
	if (cleaning->state.phase != CLEANING_IDLE)
		return refuse(why, "a cycle is under way");
	cleaning->state.waiting = true;
	return true;
}

void cleaning_watch_solids(struct cleaning *cleaning, int position,
                           const struct channel_state *channel)
{
	double threshold_mg_l = cleaning->state.settings.tss_threshold_mg_l;
	uint32_t bit = UINT32_C(1) << position;
	struct refusal ignored;

	if (threshold_mg_l <= 0 || channel->measure != MEASURE_TSS || channel->status != STATUS_OK)
		return;
	if (channel->reading.base < threshold_mg_l) {
		cleaning->armed |= bit;
	} else if (channel->reading.base > threshold_mg_l && (cleaning->armed & bit)) {
		cleaning->armed &= ~bit;
		cleaning_demand(cleaning, &ignored);
	}
}

void cleaning_advance(struct cleaning *cleaning, int64_t now_us)
{
	struct cleaning_state *state = &cleaning->state;

	if (now_us >= state->next_us) {
		int64_t every_us = state->settings.every_us;
		state->next_us += ((now_us - state->next_us) / every_us + 1) * every_us;
		state->waiting = true;
	}
	if (state->phase == CLEANING_JET && now_us >= cleaning->phase_ends_us)
		enter_step(cleaning, state->step + 1, now_us);
	if (state->phase == CLEANING_RECOVERY && now_us >= cleaning->phase_ends_us)
		state->phase = CLEANING_IDLE;
}

void cleaning_start(struct cleaning *cleaning, int64_t now_us)
{
	cleaning->state.waiting = false;
	cleaning->state.cycles++;
	enter_step(cleaning, 0, now_us);
}

int64_t cleaning_next_us(const struct cleaning *cleaning)
{
	return earliest(cleaning->state.next_us,
	                cleaning->state.phase == CLEANING_IDLE ? NEVER : cleaning->phase_ends_us);
}

uint32_t cleaning_jets(const struct cleaning *cleaning)
{
	const struct cleaning_state *state = &cleaning->state;

	return state->phase == CLEANING_JET
	               ? index_list_bits(&state->settings.steps.relays[state->step])
	               : 0;
}

uint32_t cleaning_relays(const struct cleaning *cleaning)
{
	const struct steps *steps = &cleaning->state.settings.steps;
	uint32_t bits = 0;

	for (int i = 0; i < steps->count; i++)
		bits |= index_list_bits(&steps->relays[i]);
	return bits;
}
