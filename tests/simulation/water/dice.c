#include "dice.h"

#include <math.h>

/* splitmix64 */
static uint64_t draw(struct dice *dice)
{
	uint64_t z = dice->state += UINT64_C(0x9E3779B97F4A7C15);

	z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
	z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
	return z ^ z >> 31;
}

int dice_below(struct dice *dice, int limit)
{
	return (int)(draw(dice) % (uint64_t)limit);
}

bool dice_one_in(struct dice *dice, int odds)
{
	return dice_below(dice, odds) == 0;
}

double dice_between(struct dice *dice, double low, double high)
{
	return low + (high - low) * (double)(draw(dice) >> 11) * 0x1p-53;
}

/* The sum of twelve uniform numbers, which also bounds the noise at six deviations. */
double dice_normal(struct dice *dice)
{
	double sum = 0;

	for (int i = 0; i < 3; i++) {
		uint64_t bits = draw(dice);
		for (int shift = 0; shift < 64; shift += 16)
			sum += (double)(bits >> shift & 0xFFFF);
	}
	return sum / 0xFFFF - 6;
}

int64_t dice_time(struct dice *dice, double shortest_s, double longest_s)
{
	return 1000 * llround(1000 * exp(dice_between(dice, log(shortest_s), log(longest_s))));
}
