#include "noise.h"

#include <math.h>

static uint32_t spread(uint32_t word, uint32_t factor)
{
	return (word ^ word >> 30) * factor;
}

/* Seeded as by a key of one word. */
void noise_init(struct noise *noise, uint32_t seed)
{
	uint32_t *words = noise->words, at = 1;

	*noise = (struct noise){ { 19650218 }, NOISE_WORDS, NAN };
	for (uint32_t i = 1; i < NOISE_WORDS; i++)
		words[i] = spread(words[i - 1], 1812433253) + i;
	for (int round = 0; round < 2 * NOISE_WORDS - 1; round++) {
		if (round < NOISE_WORDS)
			words[at] = (words[at] ^ spread(words[at - 1], 1664525)) + seed;
		else
			words[at] = (words[at] ^ spread(words[at - 1], 1566083941)) - at;
		if (++at == NOISE_WORDS) {
			words[0] = words[NOISE_WORDS - 1];
			at = 1;
		}
	}
	words[0] = 0x80000000;
}

static uint32_t next_word(struct noise *noise)
{
	uint32_t *words = noise->words;
	int at = noise->next % NOISE_WORDS;
	uint32_t word = (words[at] & 0x80000000) | (words[(at + 1) % NOISE_WORDS] & 0x7fffffff);

	word = words[at] = words[(at + 397) % NOISE_WORDS] ^ word >> 1 ^ (word & 1) * 0x9908b0df;
	noise->next = at + 1;
	word ^= word >> 11;
	word ^= word << 7 & 0x9d2c5680;
	word ^= word << 15 & 0xefc60000;
	return word ^ word >> 18;
}

static double next_uniform(struct noise *noise)
{
	double high = next_word(noise) >> 5, low = next_word(noise) >> 6;

	return (high * 0x1p26 + low) * 0x1p-53;
}

double noise_next(struct noise *noise)
{
	double spare = noise->spare;

	noise->spare = NAN;
	if (!isnan(spare))
		return spare;

	double angle = next_uniform(noise) * 2 * M_PI;
	double radius = sqrt(-2 * log(1 - next_uniform(noise)));
	noise->spare = sin(angle) * radius;
	return cos(angle) * radius;
}
