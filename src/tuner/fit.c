/*
 * Least squares gives the gain and the drift for any lags, and a search finds the lags. What the
 * fit leaves over is not white, and the loop has fed it back, which would bias the lags. So it is
 * modelled too, the record is whitened by that model, and the search is made again. Times here are
 * in points.
 */
#include "fit.h"

#include <float.h>
#include <string.h>

#include "drift.h"

#define SHORTEST_LAG 0.2
#define LONGEST_LAG_TESTS 4.0
#define LONGEST_DELAY_SLOTS 20
#define GRID_LAGS 7
#define FIRST_STRIDE 0.25
#define FINEST_STRIDE 0.004
#define MOST_MOVES 200

#define NOISE_ORDER 6
#define NOISE_FLOOR 0.01
#define WHITENINGS 2

/* The short lags and the dead time trade against each other, so their sum is one axis. */
enum axis { LOG_LONG_LAG, LOG_DELAY, SHORT_LAGS_SHARE, AXES };

struct shape {
	double at[AXES];
	double misfit; /* the sum of squares left over */
	double gain;
};

struct problem {
	int count;
	struct drift drift;
	double lowest[AXES], highest[AXES];
	double output[TUNING_POINTS]; /* from its level before the test */
	double value[TUNING_POINTS];  /* without the drift */
};

static struct tuner_model model_of(const struct shape *shape, double point_s)
{
	double long_lag = exp(shape->at[LOG_LONG_LAG]), delay = exp(shape->at[LOG_DELAY]);
	double short_lag = fmin(delay * shape->at[SHORT_LAGS_SHARE] / 2, long_lag);

	return (struct tuner_model){ shape->gain, long_lag * point_s, short_lag * point_s,
		                     (delay - 2 * short_lag) * point_s };
}

/* Exact for the means over each point, of an input that is steady within each. */
static void pass_lag(double *series, int count, double lag)
{
	double decay = lag > 0 ? exp(-1 / lag) : 0, mean_decay = lag * (1 - decay), state = 0;

	for (int i = 0; i < count; i++) {
		double input = series[i], left = state - input;

		series[i] = input + left * mean_decay;
		state = input + left * decay;
	}
}

/* What a gain of 1 would add to the reading, less what the drift could explain as well. */
static void respond(const struct problem *problem, const struct shape *shape, double *response)
{
	struct tuner_model model = model_of(shape, 1);
	int whole = (int)model.dead_time_s;
	double part = model.dead_time_s - whole;

	for (int i = 0; i < problem->count; i++)
		response[i] = (i >= whole ? (1 - part) * problem->output[i - whole] : 0) +
		              (i > whole ? part * problem->output[i - whole - 1] : 0);
	pass_lag(response, problem->count, model.short_lag_s);
	pass_lag(response, problem->count, model.short_lag_s);
	pass_lag(response, problem->count, model.long_lag_s);
	drift_remove(&problem->drift, response);
}

/* Returns whether `shape` has taken the place of `best`. */
static bool try_shape(const struct problem *problem, struct shape shape, struct shape *best)
{
	double response[TUNING_POINTS];

	for (enum axis axis = 0; axis < AXES; axis++)
		shape.at[axis] =
			fmin(fmax(shape.at[axis], problem->lowest[axis]), problem->highest[axis]);
	respond(problem, &shape, response);

	double shared = dot(response, problem->value, problem->count);
	shape.gain = shared / dot(response, response, problem->count);
	shape.misfit = dot(problem->value, problem->value, problem->count) - shape.gain * shared;
	if (!(shape.misfit < best->misfit))
		return false;
	*best = shape;
	return true;
}

/* Long delays are tried as well, or the pattern's repeat would pass them off as short ones. */
static struct shape search_grid(const struct problem *problem)
{
	double lowest = problem->lowest[LOG_LONG_LAG], highest = problem->highest[LOG_LONG_LAG];
	double slot = (double)problem->count / TUNING_SLOTS;
	struct shape best = { .misfit = HUGE_VAL };

	for (int i = 0; i < GRID_LAGS; i++) {
		double lag = lowest + (highest - lowest) * (i + 0.5) / GRID_LAGS, delay = 1;

		while (delay < LONGEST_DELAY_SLOTS * slot) {
			struct shape shape = { { lag, log(delay), fmin(slot / delay, 0.5) } };

			try_shape(problem, shape, &best);
			delay += fmin(delay / 2, slot * 2 / 3);
		}
	}
	return best;
}

/* Hooke and Jeeves: a stride along each axis, and then on in the direction that those made. */
static struct shape refine(const struct problem *problem, struct shape start)
{
	struct shape best = start;
	double stride = FIRST_STRIDE;

	best.misfit = HUGE_VAL;
	try_shape(problem, start, &best);
	for (int moves = 0; moves < MOST_MOVES && stride > FINEST_STRIDE; moves++) {
		struct shape from = best, next;

		for (enum axis axis = 0; axis < AXES; axis++) {
			next = best;
			next.at[axis] += stride;
			if (try_shape(problem, next, &best))
				continue;
			next.at[axis] -= 2 * stride;
			try_shape(problem, next, &best);
		}
		if (best.misfit == from.misfit) {
			stride /= 2;
			continue;
		}
		do
			for (enum axis axis = 0; axis < AXES; axis++)
				next.at[axis] = 2 * best.at[axis] - from.at[axis];
		while (try_shape(problem, next, &best));
	}
	return best;
}

/*
 * Finds how each point follows from those before it, by Burg's method; weights[0] is 1. It stops
 * short of detail under `white` times the series' power. Returns the mean square that is left.
 */
static double model_noise(const double *series, int count, double white, double *weights)
{
	double forward[TUNING_POINTS], backward[TUNING_POINTS], before[NOISE_ORDER + 1];
	double least = 2 * white * dot(series, series, count) + DBL_MIN;

	memcpy(forward, series, (size_t)count * sizeof(*series));
	memcpy(backward, series, (size_t)count * sizeof(*series));
	for (int k = 0; k <= NOISE_ORDER; k++)
		weights[k] = k == 0;
	for (int order = 1; order <= NOISE_ORDER; order++) {
		double *ahead = forward + order;
		int left = count - order;
		double reflection =
			-2 * dot(ahead, backward, left) /
			(dot(ahead, ahead, left) + dot(backward, backward, left) + least);

		for (int i = 0; i < left; i++) {
			double error = ahead[i];

			ahead[i] += reflection * backward[i];
			backward[i] += reflection * error;
		}
		memcpy(before, weights, sizeof(before));
		for (int k = 1; k <= order; k++)
			weights[k] += reflection * before[order - k];
	}
	return dot(forward + NOISE_ORDER, forward + NOISE_ORDER, count - NOISE_ORDER) / count;
}

/* `before` stands in for the points ahead of the first. */
static void whiten(double *series, int count, const double *weights, double before)
{
	for (int i = count - 1; i >= 0; i--)
		for (int k = 1; k <= NOISE_ORDER; k++)
			series[i] += weights[k] * (i >= k ? series[i - k] : before);
}

/* A loop scales its lower side, so its own gain is that of the raising side. */
static double output_at(const struct tuner_record *record, int i)
{
	double output = record->points[i].output;

	return output < 0 && record->lower_share > 0 ? output / record->lower_share : output;
}

/* `weights` is NULL for the record as it is. */
static void pose(struct problem *problem, const struct tuner_record *record, const double *weights)
{
	/* The pattern begins with one slot up and one down. */
	int pair = 2 * record->count / TUNING_SLOTS;
	double level = 0;

	for (int i = 0; i < pair; i++)
		level += output_at(record, i) / pair;
	for (int i = 0; i < record->count; i++) {
		problem->output[i] = output_at(record, i) - level;
		problem->value[i] = record->points[i].value;
	}
	if (weights) {
		whiten(problem->output, record->count, weights, 0);
		whiten(problem->value, record->count, weights, problem->value[0]);
	}
	drift_remove(&problem->drift, problem->value);
}

static void find_residuals(const struct problem *problem, const struct shape *shape,
                           double *residuals)
{
	respond(problem, shape, residuals);
	for (int i = 0; i < problem->count; i++)
		residuals[i] = problem->value[i] - shape->gain * residuals[i];
}

/* Minus twice the log of the series' likelihood, given only its own past. A sample counts once. */
static double surprise(const struct tuner_record *record, const double *series)
{
	double samples[TUNING_POINTS], weights[NOISE_ORDER + 1];
	int count = 0;

	for (int i = 0; i < record->count; i += points_per_sample(record))
		samples[count++] = series[i];
	return count * log(model_noise(samples, count, 0, weights));
}

void fit_record(const struct tuner_record *record, struct fit *fit)
{
	int count = record->count;
	struct problem problem = {
		.count = count,
		.lowest = { log(SHORTEST_LAG), log(SHORTEST_LAG), 0 },
		.highest = { log(LONGEST_LAG_TESTS * count),
		             log((double)LONGEST_DELAY_SLOTS * count / TUNING_SLOTS), 1 },
	};
	double weights[NOISE_ORDER + 1];

	drift_init(&problem.drift, count);
	pose(&problem, record, NULL);

	struct shape shape = refine(&problem, search_grid(&problem));
	find_residuals(&problem, &shape, fit->residuals);
	for (int i = 0; i < WHITENINGS; i++) {
		model_noise(fit->residuals, count, NOISE_FLOOR, weights);
		pose(&problem, record, weights);
		shape = refine(&problem, shape);
		pose(&problem, record, NULL);
		find_residuals(&problem, &shape, fit->residuals);
	}

	double left = dot(fit->residuals, fit->residuals, count);
	fit->model = model_of(&shape, record->point_s);
	fit->evidence = surprise(record, problem.value) - surprise(record, fit->residuals);
	fit->model.noise = sqrt(left / count);
	fit->model.explained = fmax(1 - left / dot(problem.value, problem.value, count), 0);
}
