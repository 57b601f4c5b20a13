#include "loop_control.h"

#include "alarms/water.h"
#include "loop_fallback.h"

/* How many integral times a surplus of oxygen has, to show that it is falling. */
#define SURPLUS_PATIENCE 2

/* Noise lifts an output off its limit now and then, and must not start response_time afresh. */
#define NEAR_LIMIT_PERCENT 2.0
#define AT_LIMIT_PERCENT 1e-6

double loop_wanted_output(const struct loop *loop)
{
	return loop_clamp(&loop->state.settings, pid_output(&loop->pid, &loop->state.settings));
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
	if (loop->limit != LOOP_LIMIT_NONE)
		return NAN;
	return isnan(loop->before.output) ? loop_wanted_output(loop) : loop->before.output;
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
	enum loop_limit was = loop->limit;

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

void loop_control(struct loop *loop, const struct loop_input *input, bool rebased)
{
	const struct loop_settings *settings = &loop->state.settings;
	struct range reach = reach_of(settings, input->reach), step = { -HUGE_VAL, HUGE_VAL };

	/* With nobody there to see it, an aerator must not find its level from below. */
	if (isnan(loop->pid.integral))
		loop->pid.integral = loop->memory_lost && loop->state.duty == DUTY_AERATOR &&
		                                     settings->integral_us > 0
		                             ? loop_running_level(&loop->state)
		                             : 0;
	loop->memory_lost = false;

	double dt = take_reading(loop, input->channel, rebased);
	bool waits = surplus_is_falling(loop, input->channel);
	if (settings->slew > 0 && !isnan(loop->level))
		step = (struct range){ loop->level - settings->slew * dt,
			               loop->level + settings->slew * dt };
	/* With two sides, one that is out of action must not keep the integral from the other. */
	waits |= settings->action != ACTION_BOTH && input->reach[settings->action].percent == 0;
	pid_integrate(&loop->pid, settings, waits ? 0 : dt, fmax(reach.min, step.min),
	              fmin(reach.max, step.max));
	loop->level =
		loop_clamp(settings, fmin(fmax(loop_wanted_output(loop), step.min), step.max));
	loop->limit = limit_of(loop, reach);
	loop->state.cause = LOOP_CAUSE_MODE;
}

void loop_follow_test(struct loop *loop, const struct loop_input *input, bool rebased)
{
	const struct loop_settings *settings = &loop->state.settings;

	take_reading(loop, input->channel, rebased);
	loop->level = input->level;
	if (settings->integral_us > 0)
		pid_set_integral(&loop->pid, settings, input->integral);
	else
		pid_rebase(&loop->pid, settings, loop->level);
	loop->limit = LOOP_LIMIT_NONE;
	loop->state.cause = LOOP_CAUSE_TUNE;
}
