#include "basin.h"

#include <math.h>
#include <stdlib.h>

#include "aquad/base/clock.h"
#include "aquad/core/oxygen.h"
#include "blower.h"
#include "key.h"

#define STEP_US (100 * US_PER_MS)

/* Round figures of a municipal plant. */
#define TRANSFER_PER_HOUR 8.0     /* kLa with the blower on */
#define UPTAKE_MG_L_PER_HOUR 30.0 /* with oxygen to spare */
#define HALF_UPTAKE_MG_L 0.3      /* the sludge breathes half as fast here */
#define DAILY_SWING 0.2           /* of the uptake */

struct basin {
	int unit;
	int coil;
	int speed; /* simulated seconds in a second */
	double age_hours;
	struct water *water;
	struct blower *blower;
	sd_event_source *timer;
};

static const struct key keys[] = {
	{ "unit", KEY_INTEGER, offsetof(struct basin, unit), 1, 247 },
	{ "coil", KEY_INTEGER, offsetof(struct basin, coil), 0, UINT16_MAX },
	{ "speed", KEY_INTEGER, offsetof(struct basin, speed), 1, 300 },
};

static double oxygen_mg_l_per_hour(const struct basin *basin)
{
	const struct water *water = basin->water;
	double saturated_mg_l = oxygen_solubility_mg_l(water->temperature_c, water->salinity,
	                                               STANDARD_PRESSURE_KPA);
	double transfer = TRANSFER_PER_HOUR * (saturated_mg_l - water->do_mg_l);
	double load = 1 + DAILY_SWING * sin(2 * M_PI * basin->age_hours / 24);
	double breathing = water->do_mg_l / (HALF_UPTAKE_MG_L + water->do_mg_l);

	return (blower_is_on(basin->blower) ? transfer : 0) -
	       UPTAKE_MG_L_PER_HOUR * load * breathing;
}

static int on_step(sd_event_source *timer, uint64_t now_us, void *userdata)
{
	struct basin *basin = userdata;
	double hours = (double)(basin->speed * STEP_US) / US_PER_HOUR;

	basin->water->do_mg_l =
		fmax(0, basin->water->do_mg_l + hours * oxygen_mg_l_per_hour(basin));
	basin->age_hours += hours;
	timer_arm(timer, clock_now_us() + STEP_US);
	return 0;
}

struct basin *basin_new(sd_event *event_loop, struct water *water, const char *blower_address,
                        const char *const *pairs, struct refusal *why)
{
	struct basin *basin = malloc(sizeof(*basin));

	if (basin)
		*basin = (struct basin){ .unit = 1, .speed = 1, .water = water };
	if (!basin || timer_new(event_loop, on_step, basin, &basin->timer) < 0)
		refuse(why, "out of memory");
	else if (keys_set(keys, ARRAY_SIZE(keys), basin, pairs, why))
		basin->blower = blower_new(blower_address, basin->unit, basin->coil, why);

	if (!basin || !basin->blower) {
		basin_free(basin);
		return NULL;
	}
	timer_arm(basin->timer, clock_now_us() + STEP_US);
	return basin;
}

void basin_move(struct basin *basin, struct water *water)
{
	basin->water = water;
}

void basin_free(struct basin *basin)
{
	if (!basin)
		return;
	sd_event_source_unref(basin->timer);
	blower_free(basin->blower);
	free(basin);
}
