#include "average.h"

static int place_of(const struct average *average, int age)
{
	return (average->newest + AVERAGE_SPANS - age) % AVERAGE_SPANS;
}

/* Folds the newest span into the one before it, if both are short. */
static bool merge_newest(struct average *average, int64_t window_us)
{
	struct span *newest = &average->spans[average->newest];
	struct span *before = &average->spans[place_of(average, 1)];
	int64_t length_us = newest->length_us + before->length_us;

	if (average->count < 2 || length_us > window_us / AVERAGE_GRAIN)
		return false;
	if (length_us > 0)
		before->value += (newest->value - before->value) * newest->length_us / length_us;
	before->length_us = length_us;
	return true;
}

void average_add(struct average *average, double value, int64_t window_us)
{
	if (average->count > 0 && average->spans[average->newest].value == value)
		return;
	if (!merge_newest(average, window_us)) {
		average->newest = (average->newest + 1) % AVERAGE_SPANS;
		average->count += average->count < AVERAGE_SPANS;
	}
	average->spans[average->newest] = (struct span){ 0, value };
}

void average_advance(struct average *average, int64_t elapsed_us)
{
	average->spans[average->newest].length_us += elapsed_us;
}

double average_value(const struct average *average, int64_t window_us)
{
	double newest = average->spans[average->newest].value;
	double departure = 0;
	int64_t covered_us = 0;

	/* Summing departures from the newest value makes a settled average exact. */
	for (int age = 0; age < average->count && covered_us < window_us; age++) {
		const struct span *span = &average->spans[place_of(average, age)];
		int64_t length_us = earliest(span->length_us, window_us - covered_us);
		departure += (span->value - newest) * length_us;
		covered_us += length_us;
	}
	return covered_us > 0 ? newest + departure / covered_us : newest;
}

int64_t average_settles_in_us(const struct average *average, int64_t window_us)
{
	if (average->count < 2)
		return 0;
	return latest(window_us - average->spans[average->newest].length_us, 0);
}

void average_reset(struct average *average)
{
	average->count = 0;
}
