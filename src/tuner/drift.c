#include "drift.h"

double dot(const double *a, const double *b, int count)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += a[i] * b[i];
	return sum;
}

static double cubic_b_spline(double x)
{
	double outer = fmax(2 - fabs(x), 0), inner = fmax(1 - fabs(x), 0);

	return (outer * outer * outer - 4 * inner * inner * inner) / 6;
}

static void remove_terms(const struct drift *drift, int terms, double *series)
{
	for (int k = 0; k < terms; k++) {
		double share = dot(drift->terms[k], series, drift->count);

		for (int i = 0; i < drift->count; i++)
			series[i] -= share * drift->terms[k][i];
	}
}

void drift_init(struct drift *drift, int count)
{
	drift->count = count;
	for (int k = 0; k < DRIFT_TERMS; k++) {
		double *term = drift->terms[k];

		for (int i = 0; i < count; i++)
			term[i] = cubic_b_spline((i + 0.5) * DRIFT_SPANS / count - (k - 1));
		remove_terms(drift, k, term);

		double length = sqrt(dot(term, term, count));
		for (int i = 0; i < count; i++)
			term[i] /= length;
	}
}

void drift_remove(const struct drift *drift, double *series)
{
	remove_terms(drift, DRIFT_TERMS, series);
}
