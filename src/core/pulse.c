/*
 * A pulse's length follows the output while it lasts, so it ends as soon as it is not wanted. A
 * pulse or a gap too short for a pump is left out, and made up for in a later period. Nothing else
 * is: what an interlock or a latch has kept back is never owed.
 */
#include "pulse.h"

#define SHORTEST_US US_PER_S
#define SHORTEST_PER_PERIOD 20

void pulse_init(struct pulse *pulse, const struct relay_settings *settings, int64_t now_us)
{
	*pulse = (struct pulse){ .began_us = now_us - settings->period_us };
}

static int64_t shortest_us(const struct relay_settings *settings, int64_t timer_us)
{
	return latest(timer_us, earliest(SHORTEST_US, settings->period_us / SHORTEST_PER_PERIOD));
}

static int64_t owed_us(const struct pulse *pulse, const struct relay_settings *settings,
                       double percent)
{
	return pulse->carry_us + llround((double)settings->period_us * percent / 100);
}

static void settle(struct pulse *pulse, const struct relay_settings *settings, double percent,
                   int64_t now_us)
{
	int64_t left_us =
		owed_us(pulse, settings, percent) - (pulse->on ? now_us - pulse->began_us : 0);

	pulse->carry_us = latest(earliest(left_us, shortest_us(settings, settings->min_on_us)),
	                         -shortest_us(settings, settings->min_off_us));
	pulse->on = pulse->owes = false;
}

static int64_t length_us(const struct pulse *pulse, const struct relay_settings *settings,
                         double percent)
{
	int64_t length_us = latest(owed_us(pulse, settings, percent),
	                           shortest_us(settings, settings->min_on_us));
	bool leaves_a_gap = percent < 100 && settings->period_us - length_us >=
	                                             shortest_us(settings, settings->min_off_us);

	return leaves_a_gap ? length_us : settings->period_us;
}

int64_t pulse_step(struct pulse *pulse, const struct relay_settings *settings, double percent,
                   int64_t now_us)
{
	if (percent <= 0) {
		*pulse = (struct pulse){ .began_us = pulse->began_us };
		return NEVER;
	}
	if (now_us - pulse->began_us >= settings->period_us) {
		if (pulse->owes)
			settle(pulse, settings, percent, now_us);
		pulse->owes = true;
		pulse->began_us = now_us;
	}
	if (pulse->owes && !pulse->on &&
	    owed_us(pulse, settings, percent) >= shortest_us(settings, settings->min_on_us)) {
		pulse->on = true;
		pulse->began_us = now_us;
	}
	if (pulse->on && now_us - pulse->began_us >= length_us(pulse, settings, percent))
		settle(pulse, settings, percent, now_us);
	return pulse->began_us +
	       (pulse->on ? length_us(pulse, settings, percent) : settings->period_us);
}
