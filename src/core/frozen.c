#include "frozen.h"

#include <math.h>

/* In years of river and pond logs, no healthy probe kept one value for this long. */
#define DO_HOURS 6
#define PH_HOURS 24

/* Water with next to no oxygen does read the same for hours, but exactly 0 is a dead sensor. */
#define ANOXIC_MG_L 0.5

static bool same(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

void frozen_sample(struct frozen *frozen, const struct sample *sample, bool live, int64_t now_us)
{
	double value = sample->signal == SIGNAL_TEMPERATURE ? sample->temperature : sample->value;

	if (sample->status != STATUS_OK) {
		frozen->counting = false;
		return;
	}
	if (!same(value, frozen->value) || !same(sample->reference, frozen->reference))
		*frozen = (struct frozen){ value, sample->reference };
	if (frozen->counting && live)
		frozen->same_for_us += now_us - frozen->seen_us;
	frozen->counting = live;
	frozen->seen_us = now_us;
}

bool frozen_is_fault(const struct frozen *frozen, const struct channel_settings *settings)
{
	return settings->frozen_after_us > 0 && frozen->same_for_us >= settings->frozen_after_us;
}

int frozen_maintenance_hours(const struct frozen *frozen, const struct channel_state *channel)
{
	int hours = 0;

	if (channel->settings.frozen_after_us != FROZEN_AFTER_AUTO)
		return 0;
	if (channel->measure == MEASURE_PH)
		hours = PH_HOURS;
	if (channel->measure == MEASURE_DO &&
	    (frozen->value == 0 || channel->live.base >= ANOXIC_MG_L))
		hours = DO_HOURS;
	return frozen->same_for_us >= hours * US_PER_HOUR ? hours : 0;
}
