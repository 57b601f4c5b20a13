#include "loop.h"

#include <string.h>

#include "alarms/water.h"
#include "loop_control.h"
#include "loop_fallback.h"

#define STORE_EVERY_US (5 * US_PER_MIN)
#define WORTH_STORING_PERCENT 0.05

void loop_init(struct loop *loop, const struct loop_settings *settings, int64_t now_us)
{
	*loop = (struct loop){
		.state = { .settings = *settings, .cause = LOOP_CAUSE_STOP, .duty = DUTY_UNKNOWN },
		.pid.integral = NAN,
		.level = NAN,
		.before.output = NAN,
		.first_at_limit = NAN,
		.worst_at_limit = NAN,
		.recalled_us = NEVER,
		.retained_us = now_us,
	};
}

/* What it had learnt holds no longer. */
static void start_afresh(struct loop *loop)
{
	loop->pid.integral = loop->level = loop->before.output = NAN;
	loop->has_run = loop->in_control = loop->in_manual = false;
	loop->limit = LOOP_LIMIT_NONE;
	loop->unsaved = true;
}

static bool have_same_gains(const struct loop_settings *a, const struct loop_settings *b)
{
	return a->gain == b->gain && fmax(a->lower_gain, 0) == fmax(b->lower_gain, 0) &&
	       a->derivative_us == b->derivative_us && a->neutral_zone == b->neutral_zone;
}

void loop_configure(struct loop *loop, const struct loop_settings *settings)
{
	const struct loop_settings *old = &loop->state.settings;
	double integral = pid_integral(&loop->pid, old);

	if (loop->in_control && isnan(loop->before.output))
		loop->before = (struct loop_before){ loop_wanted_output(loop), old->set_point };
	loop->before.retuned |= !have_same_gains(old, settings);
	if (old->mode == LOOP_AUTO && settings->mode == LOOP_MANUAL && !isnan(loop->level))
		integral = loop->level;
	loop->unsaved |= old->mode != settings->mode || strcmp(old->name, settings->name) != 0;
	pid_set_integral(&loop->pid, settings, integral);
	if (old->set_point != settings->set_point)
		loop->first_at_limit = loop->worst_at_limit = NAN;
	if (old->action != settings->action)
		start_afresh(loop);
	loop->state.settings = *settings;
}

static void judge_recalled(struct loop *loop, int64_t now_us)
{
	const struct loop_settings *settings = &loop->state.settings;

	if (loop->recalled_us == NEVER || loop->state.duty == DUTY_UNKNOWN)
		return;
	if (now_us - loop->recalled_us >= LONGEST_AWAY_US &&
	    loop_doses_at(&loop->state, pid_integral(&loop->pid, settings)))
		loop->pid.integral = NAN;
	loop->recalled_us = NEVER;
}

bool reading_basis_same(const struct reading_basis *a, const struct reading_basis *b)
{
	return a->unit == b->unit && a->voters == b->voters &&
	       a->calibrated_wall_s == b->calibrated_wall_s && strcmp(a->channel, b->channel) == 0;
}

/* Returns whether it has changed. */
static bool note_basis(struct loop *loop, const struct channel_state *channel)
{
	struct reading_basis was = loop->basis, *basis = &loop->basis;

	*basis = (struct reading_basis){ .measure = channel->measure,
		                         .unit = channel->settings.unit,
		                         .voters = channel->voters,
		                         .calibrated_wall_s = channel->calibrated_wall_s };
	copy_text(basis->channel, NAME_SIZE, channel->settings.name);
	if (basis->measure == MEASURE_UNKNOWN)
		basis->measure = was.measure;
	if (was.measure != MEASURE_UNKNOWN && was.measure != basis->measure)
		start_afresh(loop);
	return !reading_basis_same(&was, basis);
}

void loop_resume(struct loop *loop)
{
	if (!loop->in_control)
		return;
	pid_restart(&loop->pid, loop->pid.reading);
	pid_rebase(&loop->pid, &loop->state.settings, loop->level);
	/* The pattern may not come off any faster than the rest may move. */
	if (loop->state.settings.slew > 0)
		loop->level = loop->state.output;
}

/* 0 is off, whatever `min` says. */
static double manual_level(struct loop *loop)
{
	const struct loop_settings *settings = &loop->state.settings;
	double level =
		isnan(settings->manual) ? pid_integral(&loop->pid, settings) : settings->manual;

	if (isnan(level))
		return loop->state.duty == DUTY_AERATOR ? loop_running_level(&loop->state) : 0;
	pid_set_integral(&loop->pid, settings, level == 0 ? 0 : loop_clamp(settings, level));
	return pid_integral(&loop->pid, settings);
}

/* What is to be frozen or held. After a restart that is the integral, unless it doses. */
static double last_level(const struct loop *loop)
{
	double integral = pid_integral(&loop->pid, &loop->state.settings);

	if (loop->has_run)
		return loop->level;
	return integral > 0 && !loop_doses_at(&loop->state, integral) &&
	                       isinf(loop->state.settings.on_fault)
	               ? loop_clamp(&loop->state.settings, integral)
	               : (double)NAN;
}

/* Dosing yields to holds and faults, which may lessen it and never add to it. */
static void obey_manual(struct loop *loop, const struct channel_state *channel)
{
	double level = manual_level(loop);
	struct loop_fallback fallback = loop_fallback(&loop->state, channel, last_level(loop));

	loop->state.cause = LOOP_CAUSE_MANUAL;
	if (fallback.cause != LOOP_CAUSE_MODE && loop_doses_at(&loop->state, level)) {
		loop->state.cause = fallback.cause;
		level = fmin(fmax(fallback.output, fmin(level, 0)), fmax(level, 0));
	}
	loop->level = level;
}

static void decide(struct loop *loop, const struct loop_input *input, bool rebased)
{
	struct loop_state *state = &loop->state;

	if (state->settings.mode == LOOP_MANUAL) {
		obey_manual(loop, input->channel);
		return;
	}

	struct loop_fallback fallback = loop_fallback(state, input->channel, last_level(loop));
	if (fallback.cause == LOOP_CAUSE_MODE && input->tuning) {
		loop_follow_test(loop, input, rebased);
	} else if (fallback.cause == LOOP_CAUSE_MODE) {
		loop_control(loop, input, rebased);
	} else {
		state->cause = fallback.cause;
		loop->level = fallback.output;
	}
}

/* A dosing loop's is stored even unchanged, as its age decides whether it is used. */
static void ask_to_be_stored(struct loop *loop, int64_t now_us)
{
	double integral = loop->state.integral;

	if (now_us - loop->retained_us >= STORE_EVERY_US)
		loop->unsaved |=
			fabs(integral - loop->retained_integral) >= WORTH_STORING_PERCENT ||
			(integral != 0 && loop_doses_at(&loop->state, integral)) ||
			loop->stages[ACTION_RAISE] + loop->stages[ACTION_LOWER] > 0;
}

static void publish(struct loop *loop, const struct loop_input *input)
{
	struct loop_state *state = &loop->state;
	const struct loop_settings *settings = &state->settings;

	state->value =
		input->channel->status == STATUS_OK ? input->channel->reading.value : (double)NAN;
	/* Adding zero turns -0 into 0. */
	state->output = loop->level + 0.0;
	if (state->cause == LOOP_CAUSE_TUNE)
		state->output = loop_clamp(settings, loop->level + input->pattern);
	state->integral = isnan(loop->pid.integral) ? 0 : pid_integral(&loop->pid, settings);
	if (!loop->in_control)
		loop->limit = LOOP_LIMIT_NONE;

	const struct loop_reach *reach = &input->reach[loop_side_of(settings, state->output)];
	if ((loop->in_control || loop->in_manual) && reach->percent == 0)
		state->cause = reach->cause;
	state->limit = state->cause == LOOP_CAUSE_MODE ? loop->limit : LOOP_LIMIT_NONE;
}

void loop_step(struct loop *loop, const struct loop_input *input, int64_t now_us)
{
	struct loop_state *state = &loop->state;

	state->duty = loop_duty(&state->settings, input->channel->measure);
	judge_recalled(loop, now_us);
	decide(loop, input, note_basis(loop, input->channel));
	loop->in_control = state->cause == LOOP_CAUSE_MODE || state->cause == LOOP_CAUSE_TUNE;
	loop->in_manual = state->cause == LOOP_CAUSE_MANUAL;
	loop->has_run |= loop->in_control || loop->in_manual;
	loop->before = (struct loop_before){ NAN };
	publish(loop, input);
	ask_to_be_stored(loop, now_us);
}

bool loop_has_reached(const struct loop *loop, const struct channel_state *channel,
                      enum loop_action side)
{
	const struct loop_settings *settings = &loop->state.settings;
	double value = water_now(channel, SOURCE_PRIMARY);
	double past =
		side == ACTION_RAISE ? value - settings->set_point : settings->set_point - value;

	if (!(past >= -settings->neutral_zone))
		return false;

	/* Manual, or a `min` over 0, doses on past the set point, and only max_on can end that. */
	double least = settings->mode == LOOP_MANUAL ? loop->state.output : loop_clamp(settings, 0);
	return loop_side_percent(settings, side, least) == 0 ||
	       past <= settings->neutral_zone + water_clear_change(channel, SOURCE_PRIMARY, value);
}
