/*
 * After a step of load, the error's integral is Ti/K. So the search is for the largest K/Ti that
 * keeps the loop's frequency response clear of -1, and the probe's noise out of the actuator.
 */
#include "search.h"

#include <complex.h>

/* The most that the loop may amplify a disturbance. */
#define PEAK_SENSITIVITY 1.8

/* What the noise may do to the output, in percent: its size, and its travel in a test's time. */
#define MOST_NOISE 2.0
#define MOST_TRAVEL 450.0

/* A test cannot vouch for a quicker answer than this many points. */
#define SHORTEST_DELAY_POINTS 2.0

#define SHORTEST_SETTING_S 0.1
#define DERIVATIVE_FILTER 0.2 /* as in the core's PID */
#define FREQUENCIES 240
#define GAINS 40
#define PLANTS 2

struct plants {
	double complex shift[FREQUENCIES]; /* (1 - 1/z) / T: a derivative, as the PID takes it */
	double complex responses[PLANTS][FREQUENCIES];
};

static double complex response_of(const struct tuner_model *model, double complex s)
{
	double complex short_lag = 1 + s * model->short_lag_s;

	return fabs(model->gain) * cexp(-s * model->dead_time_s) /
	       ((1 + s * model->long_lag_s) * short_lag * short_lag);
}

/* The fit, and the same water at half the load: twice the gain, and twice as slow. */
static void plants_init(struct plants *plants, const struct tuner_model *model, double sample_s)
{
	struct tuner_model light = *model;
	double delay_s = model_delay_s(model);
	double lowest = 0.01 / delay_s, highest = fmin(20 / delay_s, acos(-1) / sample_s);

	light.gain *= 2;
	light.long_lag_s *= 2;
	for (int i = 0; i < FREQUENCIES; i++) {
		double omega = lowest * pow(highest / lowest, i / (FREQUENCIES - 1.0));
		double complex s = omega * (double complex)I;

		plants->shift[i] = (1 - cexp(-s * sample_s)) / sample_s;
		plants->responses[0][i] = response_of(model, s);
		plants->responses[1][i] = response_of(&light, s);
	}
}

static double squared(double complex z)
{
	return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* How many times `along` can be added to the response `from` before that is too near to -1. */
static double room(double complex from, double complex along)
{
	double a = squared(along), b = creal((1 + from) * conj(along));
	double c = squared(1 + from) - 1 / (PEAK_SENSITIVITY * PEAK_SENSITIVITY);

	return b < 0 && b * b > a * c ? fmax((-b - sqrt(b * b - a * c)) / a, 0) : HUGE_VAL;
}

/* The open loop's response is K times the one, plus K/Ti times the other. */
struct open_loop {
	double complex proportional[PLANTS * FREQUENCIES], integral[PLANTS * FREQUENCIES];
};

static void open_loop_init(struct open_loop *loop, const struct plants *plants,
                           const struct tuner_gains *gains)
{
	for (int i = 0; i < PLANTS * FREQUENCIES; i++) {
		double complex s = plants->shift[i % FREQUENCIES], lead = s * gains->derivative_s;
		double complex filtered = plants->responses[i / FREQUENCIES][i % FREQUENCIES] /
		                          (1 + s * gains->filter_s);

		loop->proportional[i] = filtered * (1 + lead / (1 + DERIVATIVE_FILTER * lead));
		loop->integral[i] = filtered / s;
	}
}

/* Each is raised from 0 and stops short of -1, so the loop stays as stable as the plant. */
static double largest_gain(const struct open_loop *loop)
{
	double gain = HUGE_VAL;

	for (int i = 0; i < PLANTS * FREQUENCIES; i++)
		gain = fmin(gain, room(0, loop->proportional[i]));
	return gain;
}

static double largest_integral_gain(const struct open_loop *loop, double gain)
{
	double integral_gain = gain / SHORTEST_SETTING_S;

	for (int i = 0; i < PLANTS * FREQUENCIES; i++)
		integral_gain =
			fmin(integral_gain, room(gain * loop->proportional[i], loop->integral[i]));
	return integral_gain;
}

/* How far the test's noise would have moved the output in all, with a gain of 1. */
static double noise_travel(const struct tuner_record *record, const struct fit *fit,
                           const struct tuner_gains *gains)
{
	int stride = points_per_sample(record);
	double dt = stride * record->point_s, smoothing = DERIVATIVE_FILTER * gains->derivative_s;
	double reading = fit->residuals[0], slope = 0, travel = 0;

	for (int i = stride; i < record->count; i += stride) {
		double change = (fit->residuals[i] - reading) * dt / (gains->filter_s + dt);
		double bend = (change - slope * dt) / (smoothing + dt);

		reading += change;
		slope += bend;
		travel += fabs(change + gains->derivative_s * bend);
	}
	return travel;
}

/* With the derivative and the filter of `gains`. */
static void try_gains(const struct plants *plants, struct tuner_gains gains, double most,
                      struct tuner_gains *best)
{
	struct open_loop loop;

	open_loop_init(&loop, plants, &gains);
	most = fmin(most, largest_gain(&loop));
	for (int i = 1; i <= GAINS; i++) {
		gains.gain = most * i / GAINS;
		gains.integral_s = gains.gain / largest_integral_gain(&loop, gains.gain);
		if (gains.gain / gains.integral_s > best->gain / best->integral_s)
			*best = gains;
	}
}

static double settable(double time_s)
{
	return time_s < SHORTEST_SETTING_S ? 0 : time_s;
}

struct tuner_gains search_gains(const struct tuner_record *record, const struct fit *fit)
{
	/* In shares of the delay. */
	static const double derivatives[] = { 0, 0.15, 0.25, 0.4, 0.6, 0.8, 1 };
	static const double filters[] = { 0.1, 0.15, 0.2, 0.3, 0.45, 0.6 };
	struct tuner_model model = fit->model;
	struct tuner_gains best = { 0, 1 };
	struct plants plants;

	/* The fit has the wait for the next sample in it, but not a poll that comes late. */
	model.dead_time_s += record->sample_s / 2;
	model.dead_time_s +=
		fmax(SHORTEST_DELAY_POINTS * record->point_s - model_delay_s(&model), 0);
	plants_init(&plants, &model, record->sample_s);
	for (size_t d = 0; d < ARRAY_SIZE(derivatives); d++)
		for (size_t f = 0; f < ARRAY_SIZE(filters); f++) {
			struct tuner_gains gains = {
				.derivative_s = settable(derivatives[d] * model_delay_s(&model)),
				.filter_s = settable(filters[f] * model_delay_s(&model)),
			};
			double most = fmin(MOST_NOISE / model.noise,
			                   MOST_TRAVEL / noise_travel(record, fit, &gains));

			try_gains(&plants, gains, most, &best);
		}
	return best;
}
