#include "stages.h"

/* A further stage starts only this far into its share, so that noise does not cycle it. */
#define HYSTERESIS 0.1
#define ROUNDING 1e-9

int stages_wanted(int count, double percent, int wanted)
{
	double shares = percent * count / 100;
	int most = (int)ceil(shares - ROUNDING);
	int least = most > 1 ? (int)ceil(shares - HYSTERESIS) : most;

	return wanted > most ? most : wanted < least ? least : wanted;
}

/* The first is the first to be called. One that is unavailable is called so that an alarm tells. */
enum standing { IN_HAND, MUST_RUN_ON, RUNNING, RESTED, RESTING, UNAVAILABLE };

static enum standing standing_of(const struct relay *relay, int64_t now_us)
{
	bool is_free = now_us >= relay_rested_us(relay);

	if (relay_obstacle(relay) == LOOP_CAUSE_OVERRIDE && relay->state.on &&
	    relay->state.settings.override == OVERRIDE_ON)
		return IN_HAND;
	if (relay_obstacle(relay) != LOOP_CAUSE_MODE)
		return UNAVAILABLE;
	if (relay->state.on)
		return is_free ? RUNNING : MUST_RUN_ON;
	return is_free ? RESTED : RESTING;
}

static bool comes_before(const struct relay *a, const struct relay *b, int64_t now_us)
{
	enum standing standing = standing_of(a, now_us);

	if (standing != standing_of(b, now_us))
		return standing < standing_of(b, now_us);
	if (standing == RESTING && relay_rested_us(a) != relay_rested_us(b))
		return relay_rested_us(a) < relay_rested_us(b);
	return a->state.run_us < b->state.run_us;
}

void stages_call(struct relay **stages, int count, int wanted, int64_t now_us)
{
	for (int i = 1; i < count; i++) {
		struct relay *relay = stages[i];
		int at = i;

		for (; at > 0 && comes_before(relay, stages[at - 1], now_us); at--)
			stages[at] = stages[at - 1];
		stages[at] = relay;
	}
	for (int i = 0; i < count; i++)
		stages[i]->called = i < wanted;
}
