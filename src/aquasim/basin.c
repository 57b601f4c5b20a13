/* An activated-sludge basin: the blowers put oxygen in, and the sludge takes it out. */
#include <math.h>

#include "aquad/core/oxygen.h"
#include "tank.h"

#define S_PER_HOUR 3600.0

/* Round figures of a municipal plant. */
#define TRANSFER_PER_HOUR 8.0     /* kLa with all the air */
#define UPTAKE_MG_L_PER_HOUR 30.0 /* at a load of 1, with oxygen to spare */
#define HALF_UPTAKE_MG_L 0.3      /* the sludge breathes half as fast here */

static const struct key keys[] = {
	{ "load", KEY_NUMBER, offsetof(struct water, load), 0, 10 },
	{ "swing", KEY_NUMBER, offsetof(struct water, daily_swing), 0, 1 },
	{ 0 },
};

static void step(struct water *water, double air, double age_s, double step_s)
{
	double saturated_mg_l = oxygen_solubility_mg_l(water->temperature_c, water->salinity,
	                                               STANDARD_PRESSURE_KPA);
	double transfer = air * TRANSFER_PER_HOUR * (saturated_mg_l - water->do_mg_l);
	double time_of_day = 2 * M_PI * age_s / S_PER_HOUR / 24;
	double load = water->load * (1 + water->daily_swing * sin(time_of_day));
	double breathing = water->do_mg_l / (HALF_UPTAKE_MG_L + water->do_mg_l);
	double uptake = UPTAKE_MG_L_PER_HOUR * load * breathing;

	water->do_mg_l = fmax(0, water->do_mg_l + (transfer - uptake) * step_s / S_PER_HOUR);
}

const struct process aeration = { keys, .step = step };
