/*
 * Hall and Seborg's stirred tank, at ten times their volume: nitric acid and bicarbonate flow in,
 * and a pump adds caustic. Excess acid and total carbonate mix linearly, and together fix the pH.
 */
#include <math.h>

#include "tank.h"

#define VOLUME_ML 29000.0
#define PUMP_ML_S 30.0

/* Carbonic acid's */
#define PK1 6.35
#define PK2 10.25

#define PK_WATER 14.0
#define BISECTIONS 44

/* In mol/L. */
struct solution {
	double excess_acid;
	double carbonate;
};

static const struct solution acid = { 3e-3, 0 };
static const struct solution buffer = { -3e-2, 3e-2 };
static const struct solution caustic = { -3.05e-3, 5e-5 };

static const struct key keys[] = {
	{ "acid", KEY_NUMBER, offsetof(struct water, acid_ml_s), 0, 100 },
	{ "buffer", KEY_NUMBER, offsetof(struct water, buffer_ml_s), 0, 100 },
	{ 0 },
};

/* The balance of charges. It falls as the pH rises. */
static double excess_acid_at(double ph, double carbonate)
{
	double second = pow(10, ph - PK2);
	double charge = (1 + 2 * second) / (1 + pow(10, PK1 - ph) + second);

	return pow(10, -ph) - pow(10, ph - PK_WATER) - carbonate * charge;
}

static double ph_of(struct solution solution)
{
	double low = 0, high = PK_WATER;

	for (int i = 0; i < BISECTIONS; i++) {
		double ph = (low + high) / 2;

		if (excess_acid_at(ph, solution.carbonate) > solution.excess_acid)
			low = ph;
		else
			high = ph;
	}
	return (low + high) / 2;
}

/* As much overflows as comes in. */
static void mix_in(struct solution *tank, struct solution feed, double feed_ml)
{
	tank->excess_acid += (feed.excess_acid - tank->excess_acid) * feed_ml / VOLUME_ML;
	tank->carbonate += (feed.carbonate - tank->carbonate) * feed_ml / VOLUME_ML;
}

/* The excess acid is worked out from the pH, so that the console may set that. */
static void step(struct water *water, double pump, double age_s, double step_s)
{
	double ph = fmin(fmax(water->ph, 0), PK_WATER);
	struct solution tank = { excess_acid_at(ph, water->carbonate_mol_l),
		                 water->carbonate_mol_l };

	mix_in(&tank, acid, water->acid_ml_s * step_s);
	mix_in(&tank, buffer, water->buffer_ml_s * step_s);
	mix_in(&tank, caustic, pump * PUMP_ML_S * step_s);
	water->ph = ph_of(tank);
	water->carbonate_mol_l = tank.carbonate;
}

const struct process neutralization = { keys, .counts_pulses = true, .step = step };
