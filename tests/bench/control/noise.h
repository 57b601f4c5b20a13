/* The numbers of Python's random.Random(seed).gauss(0, 1), which the reference scores used. */
#pragma once

#include <stdint.h>

#define NOISE_WORDS 624

/* Matsumoto and Nishimura's MT19937, and the second of each pair of Box and Muller's. */
struct noise {
	uint32_t words[NOISE_WORDS];
	int next;
	double spare; /* or NaN */
};

void noise_init(struct noise *noise, uint32_t seed);
double noise_next(struct noise *noise);
