#include "pid.h"

#include "loop_settings.h"

/* The derivative is smoothed over this share of its time, which bounds its gain on noise. */
#define DERIVATIVE_FILTER 0.2

/* With no integral, what a change of gain or of mode has left in its place fades this fast. */
#define FADE_S 300.0

static double seconds(int64_t duration_us)
{
	return (double)duration_us / US_PER_S;
}

/* Both sides share one sum, in the raising side's units. The lower side scales it. */
static double lower_scale(const struct loop_settings *settings)
{
	bool has_own = settings->action == ACTION_BOTH && settings->lower_gain > 0;

	return has_own && settings->gain > 0 ? settings->lower_gain / settings->gain : 1;
}

static double output_of(const struct loop_settings *settings, double sum)
{
	return sum < 0 ? sum * lower_scale(settings) : sum;
}

static double sum_of(const struct loop_settings *settings, double output)
{
	return output < 0 ? output / lower_scale(settings) : output;
}

static double signed_gain(const struct loop_settings *settings)
{
	return settings->action == ACTION_LOWER ? -settings->gain : settings->gain;
}

/* The error counts from the edge of the neutral zone, so the output does not jump there. */
static double proportional(const struct pid *pid, const struct loop_settings *settings)
{
	double error = settings->set_point - pid->reading;

	return signed_gain(settings) *
	       copysign(fmax(fabs(error) - settings->neutral_zone, 0), error);
}

/* From the reading and not the error, so that a new set point gives no spike. */
static double derivative(const struct pid *pid, const struct loop_settings *settings)
{
	if (fabs(settings->set_point - pid->reading) < settings->neutral_zone)
		return 0;
	return -signed_gain(settings) * seconds(settings->derivative_us) * pid->slope;
}

void pid_restart(struct pid *pid, double reading)
{
	pid->reading = reading;
	pid->slope = 0;
}

void pid_sample(struct pid *pid, const struct loop_settings *settings, double reading, double dt)
{
	double change = (reading - pid->reading) * dt / (seconds(settings->filter_us) + dt);
	double smoothing = DERIVATIVE_FILTER * seconds(settings->derivative_us);

	pid->reading += change;
	pid->slope += (change - pid->slope * dt) / (smoothing + dt);
}

void pid_integrate(struct pid *pid, const struct loop_settings *settings, double dt, double low,
                   double high)
{
	if (settings->integral_us == 0) {
		pid->integral *= exp(-dt / FADE_S);
		return;
	}

	double part = proportional(pid, settings);
	double moved = pid->integral + part * dt / seconds(settings->integral_us);

	if (part > 0)
		pid->integral = fmax(pid->integral, fmin(moved, sum_of(settings, high) - part));
	else
		pid->integral = fmin(pid->integral, fmax(moved, sum_of(settings, low) - part));
	/* It may lie past a limit only as far as the proportional part brings the output back. */
	pid->integral = fmax(pid->integral, sum_of(settings, loop_min(settings)) - fmax(part, 0));
	pid->integral = fmin(pid->integral, sum_of(settings, settings->max) - fmin(part, 0));
}

double pid_output(const struct pid *pid, const struct loop_settings *settings)
{
	return output_of(settings,
	                 pid->integral + proportional(pid, settings) + derivative(pid, settings));
}

double pid_steady_output(const struct pid *pid, const struct loop_settings *settings)
{
	return output_of(settings, pid->integral + proportional(pid, settings));
}

void pid_rebase(struct pid *pid, const struct loop_settings *settings, double output)
{
	/* At a limit before and after, nothing jumps, and the integral is worth keeping. */
	if (loop_clamp(settings, pid_output(pid, settings)) != output)
		pid->integral = sum_of(settings, output) - proportional(pid, settings) -
		                derivative(pid, settings);
}

double pid_integral(const struct pid *pid, const struct loop_settings *settings)
{
	return output_of(settings, pid->integral);
}

void pid_set_integral(struct pid *pid, const struct loop_settings *settings, double output)
{
	pid->integral = sum_of(settings, output);
}
