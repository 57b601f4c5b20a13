#include "aquad/core/oxygen.h"

#include <math.h>

#include "temperature.h"

static double fresh_water_mg_l(double kelvin)
{
	double r = 1 / kelvin;

	return exp(-139.34411 +
	           r * (1.575701e5 + r * (-6.642308e7 + r * (1.243800e10 + r * -8.621949e11))));
}

double oxygen_salinity_factor(double temperature_c, double salinity)
{
	double r = 1 / (temperature_c + ZERO_CELSIUS_K);

	return salinity == 0 ? 1 : exp(-salinity * (0.017674 + r * (-10.754 + r * 2140.7)));
}

static double pressure_factor(double temperature_c, double pressure_atm)
{
	double r = 1 / (temperature_c + ZERO_CELSIUS_K);
	double vapour_atm = exp(11.8571 + r * (-3840.70 + r * -216961));
	double virial = 0.000975 + temperature_c * (-1.426e-5 + temperature_c * 6.436e-8);

	/* Boiling water holds no air, and the formula would say that it does. */
	if (vapour_atm >= fmin(pressure_atm, 1))
		return NAN;
	return (pressure_atm - vapour_atm) * (1 - virial * pressure_atm) /
	       ((1 - vapour_atm) * (1 - virial));
}

double oxygen_solubility_mg_l(double temperature_c, double salinity, double pressure_kpa)
{
	return fresh_water_mg_l(temperature_c + ZERO_CELSIUS_K) *
	       oxygen_salinity_factor(temperature_c, salinity) *
	       pressure_factor(temperature_c, pressure_kpa / STANDARD_PRESSURE_KPA);
}
