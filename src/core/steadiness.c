#include "steadiness.h"

#include <math.h>

#include "solids.h"

#define NOISE_PER_DRIFT 2

void steadiness_add(struct steadiness *steadiness, const struct measurement *measurement,
                    double at_s)
{
	struct measurement *mean = &steadiness->mean;
	double time_step = at_s - steadiness->mean_s;
	double signal_step = measurement->x - mean->x;
	int count = ++steadiness->count;

	steadiness->last_s = at_s;
	steadiness->mean_s += time_step / count;
	mean->x += signal_step / count;
	mean->factor += (measurement->factor - mean->factor) / count;
	mean->temperature_c += (measurement->temperature_c - mean->temperature_c) / count;
	steadiness->time_time += time_step * (at_s - steadiness->mean_s);
	steadiness->time_signal += time_step * (measurement->x - mean->x);
	steadiness->signal_signal += signal_step * (measurement->x - mean->x);
}

const char *signal_unit(enum measure measure)
{
	static const char *const units[] = {
		[MEASURE_DO] = "mg/L", [MEASURE_TSS] = "mg/L",       [MEASURE_PH] = "mV",
		[MEASURE_ORP] = "mV",  [MEASURE_TEMPERATURE] = "°C",
	};

	return units[measure];
}

double signal_noise(const struct channel_state *channel)
{
	static const double noise[] = {
		[MEASURE_DO] = 0.1, [MEASURE_PH] = 3, [MEASURE_ORP] = 5, [MEASURE_TEMPERATURE] = 0.3
	};

	return channel->measure == MEASURE_TSS ? solids_repeatability_mg_l(&channel->sample)
	                                       : noise[channel->measure];
}

/* How far the signal may move during the averaging, in its own unit. */
static double allowed_drift(const struct channel_state *channel, double x)
{
	if (channel->measure == MEASURE_DO)
		return fmax(signal_noise(channel), 0.02 * x);
	if (channel->measure == MEASURE_TSS)
		return fmax(signal_noise(channel), 0.1 * (x + channel->constants.offset));
	return signal_noise(channel);
}

bool steadiness_check(const struct steadiness *steadiness, const struct channel_state *channel,
                      struct refusal *why)
{
	if (steadiness->time_time <= 0)
		return true;

	double span_s = 2 * (steadiness->last_s - steadiness->mean_s);
	double drift = steadiness->time_signal / steadiness->time_time * span_s;
	double noise = sqrt(steadiness->signal_signal / steadiness->count);
	double allowed = allowed_drift(channel, steadiness->mean.x);
	if (fabs(drift) <= allowed && noise <= NOISE_PER_DRIFT * allowed)
		return true;
	return refuse(
		why,
		"The signal is not steady: a drift of %+.2f %s in %.0f s and noise of %.2f, where "
		"%.2f and %.2f would do. Wait for it to settle, and try again.",
		drift, signal_unit(channel->measure), span_s, noise, allowed,
		NOISE_PER_DRIFT * allowed);
}
