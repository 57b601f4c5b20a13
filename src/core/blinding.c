#include "blinding.h"

#include <math.h>

double anoxic_reading(const struct channel *channel, const struct constants *constants)
{
	struct measurement anoxic = channel->measurement;

	/* A sensor that has been seen to go below zero gets there again. fmin() passes over NaN. */
	anoxic.x = fmin(0, constants->reference_signal);
	return convert_reading(&channel->state, convert_base(&channel->state, constants, &anoxic),
	                       anoxic.temperature_c)
	        .value;
}

double anoxic_reading_if_lifted(const struct channel *channel, const struct constants *constants)
{
	return channel->state.measure == MEASURE_DO && constants->offset > 0
	               ? anoxic_reading(channel, constants)
	               : (double)NAN;
}

bool blinds_a_relay(const struct channel *channel, const struct constants *constants)
{
	return anoxic_reading_if_lifted(channel, constants) >= channel->low_limit.value;
}
