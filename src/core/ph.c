#include "aquad/core/ph.h"

#include "temperature.h"

/* ln(10) R / F */
#define NERNST_MV_PER_K 0.19842143
#define ISOPOTENTIAL_PH 7

double ph_nernst_mv(double temperature_c)
{
	return NERNST_MV_PER_K * (temperature_c + ZERO_CELSIUS_K);
}

double ph_ideal_mv(double ph, double temperature_c)
{
	return (ISOPOTENTIAL_PH - ph) * ph_nernst_mv(temperature_c);
}

double ph_of_electrode(const struct constants *electrode, double mv, double temperature_c)
{
	double past_knee_mv = mv - electrode->offset - electrode->gain * electrode->knee_mv;
	double gain = past_knee_mv >= 0 ? electrode->gain : electrode->alkaline_gain;

	return ISOPOTENTIAL_PH -
	       (electrode->knee_mv + past_knee_mv / gain) / ph_nernst_mv(temperature_c);
}

double ph_electrode_mv(const struct constants *electrode, double ph, double temperature_c)
{
	double past_knee_mv = ph_ideal_mv(ph, temperature_c) - electrode->knee_mv;
	double gain = past_knee_mv >= 0 ? electrode->gain : electrode->alkaline_gain;

	return electrode->offset + electrode->gain * electrode->knee_mv + gain * past_knee_mv;
}
