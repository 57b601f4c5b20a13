#include "loop.h"

#include <string.h>

#include "alarms/water.h"
#include "loop_fallback.h"

/* How many integral times a surplus of oxygen has, to show that it is falling. */
#define SURPLUS_PATIENCE 2

#define STORE_EVERY_US (5 * US_PER_MIN)
#define WORTH_STORING_PERCENT 0.05

/* Noise lifts an output off its limit now and then, and must not start response_time afresh. */
#define NEAR_LIMIT_PERCENT 2.0
#define AT_LIMIT_PERCENT 1e-6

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
	loop->state.limit = LOOP_LIMIT_NONE;
	loop->unsaved = true;
}

static bool have_same_gains(const struct loop_settings *a, const struct loop_settings *b)
{
	return a->gain == b->gain && fmax(a->lower_gain, 0) == fmax(b->lower_gain, 0) &&
	       a->derivative_us == b->derivative_us && a->neutral_zone == b->neutral_zone;
}

static double wanted_output(const struct loop *loop)
{
	return loop_clamp(&loop->state.settings, pid_output(&loop->pid, &loop->state.settings));
}

void loop_configure(struct loop *loop, const struct loop_settings *settings)
{
	const struct loop_settings *old = &loop->state.settings;
	double integral = pid_integral(&loop->pid, old);

	if (loop->in_control && isnan(loop->before.output))
		loop->before = (struct loop_before){ wanted_output(loop), old->set_point };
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

/* A new set point acts at once, even if it comes with new gains. */
static void take_new_gains(struct loop *loop)
{
	struct loop_settings settings = loop->state.settings;

	if (!loop->before.retuned || isnan(loop->before.output))
		return;
	settings.set_point = loop->before.set_point;
	/* The slope is gone in a moment, and what offset it would stay in the integral. */
	pid_restart(&loop->pid, loop->pid.reading);
	pid_rebase(&loop->pid, &settings, loop_clamp(&settings, loop->before.output));
}

/*
 * The output to go on from, with a reading that is new to the loop; NaN to go on from the integral.
 * A probe that had driven the loop to its limit may have lied, and must not leave it there.
 */
static double output_to_keep(const struct loop *loop)
{
	if (!loop->in_control)
		return loop->in_manual ? loop->level : (double)NAN;
	if (loop->state.limit != LOOP_LIMIT_NONE)
		return NAN;
	return isnan(loop->before.output) ? wanted_output(loop) : loop->before.output;
}

/* Returns the seconds to integrate over. No time away from control is among them. */
static double take_reading(struct loop *loop, const struct channel_state *channel, bool rebased)
{
	const struct loop_settings *settings = &loop->state.settings;
	int64_t gap_us = channel->sampled_us - loop->sampled_us;

	loop->sampled_us = channel->sampled_us;
	if (!loop->in_control || rebased) {
		double kept = output_to_keep(loop);

		pid_restart(&loop->pid, channel->reading.value);
		if (!isnan(kept))
			pid_rebase(&loop->pid, settings, loop_clamp(settings, kept));
		return 0;
	}
	take_new_gains(loop);
	if (gap_us > channel->settings.max_age_us)
		pid_restart(&loop->pid, channel->reading.value);
	if (gap_us <= 0 || gap_us > channel->settings.max_age_us)
		return 0;

	double dt = (double)gap_us / US_PER_S;
	pid_sample(&loop->pid, settings, channel->reading.value, dt);
	loop->sample_s = loop->sample_s > 0 ? loop->sample_s + (dt - loop->sample_s) / 8 : dt;
	return dt;
}

/* The outputs that its limits allow, and that its relays and outputs can give. */
static struct range reach_of(const struct loop_settings *settings, const struct loop_reach *reach)
{
	bool both = settings->action == ACTION_BOTH;

	return (struct range){
		loop_clamp(settings, both ? -reach[ACTION_LOWER].percent : 0),
		loop_clamp(settings, reach[loop_side_of(settings, 0)].percent),
	};
}

static enum loop_limit limit_of(const struct loop *loop, struct range reach)
{
	double output = pid_steady_output(&loop->pid, &loop->state.settings);
	enum loop_limit was = loop->state.limit;

	if (output >= reach.max - (was == LOOP_LIMIT_MAX ? NEAR_LIMIT_PERCENT : AT_LIMIT_PERCENT))
		return LOOP_LIMIT_MAX;
	if (output <= reach.min + (was == LOOP_LIMIT_MIN ? NEAR_LIMIT_PERCENT : AT_LIMIT_PERCENT))
		return LOOP_LIMIT_MIN;
	return LOOP_LIMIT_NONE;
}

/*
 * A fault's full air leaves more oxygen than the load explains. To integrate that on its way down
 * would drain the integral, and every fault would end in low oxygen.
 */
static bool surplus_is_falling(struct loop *loop, const struct channel_state *channel)
{
	const struct loop_settings *settings = &loop->state.settings;
	double reading = channel->reading.value;
	bool resumes = !loop->in_control && !loop->in_manual;

	if (loop->state.duty != DUTY_AERATOR || reading <= settings->set_point || loop->in_manual ||
	    (!resumes && channel->sampled_us >= loop->surplus_until_us)) {
		loop->surplus_until_us = 0;
		return false;
	}
	if (resumes || loop->surplus_reading - reading >=
	                       water_clear_change(channel, SOURCE_PRIMARY, reading)) {
		loop->surplus_reading = reading;
		loop->surplus_until_us =
			channel->sampled_us + SURPLUS_PATIENCE * settings->integral_us;
	}
	return true;
}

static void control(struct loop *loop, const struct loop_input *input, bool rebased)
{
	const struct loop_settings *settings = &loop->state.settings;
	struct range reach = reach_of(settings, input->reach), step = { -HUGE_VAL, HUGE_VAL };

	if (isnan(loop->pid.integral))
		loop->pid.integral = 0;

	double dt = take_reading(loop, input->channel, rebased);
	bool waits = surplus_is_falling(loop, input->channel);
	if (settings->slew > 0 && !isnan(loop->level))
		step = (struct range){ loop->level - settings->slew * dt,
			               loop->level + settings->slew * dt };
	/* With two sides, one that is out of action must not keep the integral from the other. */
	if (settings->action == ACTION_BOTH || input->reach[settings->action].percent > 0)
		pid_integrate(&loop->pid, settings, waits ? 0 : dt, fmax(reach.min, step.min),
		              fmin(reach.max, step.max));
	loop->level = loop_clamp(settings, fmin(fmax(wanted_output(loop), step.min), step.max));
	loop->state.limit = limit_of(loop, reach);
	loop->state.cause = LOOP_CAUSE_MODE;
}

/* The integral keeps up with the test's own, for a hold, a fault or a restart to resume from. */
static void follow_test(struct loop *loop, const struct loop_input *input, bool rebased)
{
	const struct loop_settings *settings = &loop->state.settings;

	take_reading(loop, input->channel, rebased);
	loop->level = input->level;
	if (settings->integral_us > 0)
		pid_set_integral(&loop->pid, settings, input->integral);
	else
		pid_rebase(&loop->pid, settings, loop->level);
	loop->state.limit = LOOP_LIMIT_NONE;
	loop->state.cause = LOOP_CAUSE_TUNE;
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

/* What is to be frozen or held. After a restart, the integral is the best guess for all but dosing.
 */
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
		follow_test(loop, input, rebased);
	} else if (fallback.cause == LOOP_CAUSE_MODE) {
		control(loop, input, rebased);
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
		state->limit = LOOP_LIMIT_NONE;

	const struct loop_reach *reach = &input->reach[loop_side_of(settings, state->output)];
	if ((loop->in_control || loop->in_manual) && reach->percent == 0)
		state->cause = reach->cause;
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
