#include "temperature.h"

#include <math.h>

/* IEC 60751. Its third term, for below 0 °C, is worth under 0.003 °C down to -26 °C. */
static double platinum_celsius(double ratio)
{
	const double a = 3.9083e-3, b = -5.775e-7;

	return (sqrt(a * a + 4 * b * (ratio - 1)) - a) / (2 * b);
}

static double steinhart_hart_celsius(double ohms, double a, double b, double c)
{
	double ln = log(ohms);

	return ohms > 0 ? 1 / (a + b * ln + c * ln * ln * ln) - ZERO_CELSIUS_K : NAN;
}

double thermometer_celsius(enum thermometer thermometer, double value)
{
	switch (thermometer) {
	case THERMOMETER_CELSIUS:
		return value;
	case THERMOMETER_PT100:
		return platinum_celsius(value / 100);
	case THERMOMETER_PT1000:
		return platinum_celsius(value / 1000);
	/* Both are the common "B" material, whose 25/85 °C beta is about 3976 K. */
	case THERMOMETER_NTC_10K:
		return steinhart_hart_celsius(value, 1.129241e-3, 2.341077e-4, 8.775468e-8);
	case THERMOMETER_NTC_2252:
		return steinhart_hart_celsius(value, 1.4733e-3, 2.372e-4, 1.074e-7);
	case THERMOMETER_NONE:
		break;
	}
	return NAN;
}
