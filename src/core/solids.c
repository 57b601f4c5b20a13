#include "solids.h"

#include <math.h>

/* No maker publishes one. With these, a sensor's rated range is three decades of light. */
#define DEFAULT_SPAN_MG_L 10000
#define LOW_RANGE_DEFAULT_SPAN_MG_L 500

double solids_of_light(const struct sample *sample)
{
	/* No light at all gets through sludge that is too thick: that is infinity. */
	if (!(sample->value >= 0 && sample->reference > 0))
		return NAN;
	return log10(sample->reference / sample->value) *
	       (sample->low_range ? LOW_RANGE_DEFAULT_SPAN_MG_L : DEFAULT_SPAN_MG_L);
}

double solids_repeatability_mg_l(const struct sample *sample)
{
	return sample->low_range ? 2 : 20;
}

static double follow(const struct curve *curve, double x, bool backwards)
{
	double x0 = 0, y0 = 0, slope = 1;

	for (int i = 0; i < curve->count && x > x0; i++) {
		const struct curve_point *point = &curve->points[i];
		double x1 = backwards ? point->true_mg_l : point->measured_mg_l;
		double y1 = backwards ? point->measured_mg_l : point->true_mg_l;
		if (x1 > x0)
			slope = (y1 - y0) / (x1 - x0);
		x0 = x1;
		y0 = y1;
	}
	return y0 + slope * (x - x0);
}

double curve_true_mg_l(const struct curve *curve, double measured_mg_l)
{
	return follow(curve, measured_mg_l, false);
}

double curve_measured_mg_l(const struct curve *curve, double true_mg_l)
{
	return follow(curve, true_mg_l, true);
}
