#include "water.h"

#include <math.h>

#include "../other.h"

#define MOST_SATURATION_PERCENT 600
#define CLEAR_SHARE 0.05

static enum measure measure_of(const struct channel_state *channel, enum source source)
{
	return source == SOURCE_TEMPERATURE ? MEASURE_TEMPERATURE : channel->measure;
}

static bool is_in_percent(const struct channel_state *channel, enum source source)
{
	return measure_of(channel, source) == MEASURE_DO &&
	       channel->settings.unit == DO_UNIT_SATURATION;
}

double water_now(const struct channel_state *channel, enum source source)
{
	bool live = channel->status == STATUS_OK && channel->hidden_by == HOLD_NONE &&
	            !channel->may_read_bucket;

	return live ? channel_source(channel, source) : (double)NAN;
}

struct range water_range(const struct channel_state *channel, enum source source)
{
	enum measure measure = measure_of(channel, source);

	if (measure == MEASURE_UNKNOWN)
		return (struct range){ -HUGE_VAL, HUGE_VAL };
	if (is_in_percent(channel, source))
		return (struct range){ 0, MOST_SATURATION_PERCENT };
	/* An electrode goes further than water does. */
	if (measure == MEASURE_PH)
		return (struct range){ 0, 14 };
	if (measure == MEASURE_OTHER)
		return other_reach(channel);
	return measure_range(measure, channel->sample.low_range);
}

bool channel_can_cross(const struct channel_state *channel, double value)
{
	struct range range = water_range(channel, SOURCE_PRIMARY);

	return value > range.min && value < range.max;
}

double water_clear_change(const struct channel_state *channel, enum source source, double value)
{
	static const double changes[] = {
		[MEASURE_DO] = 0.2, [MEASURE_TSS] = 1,           [MEASURE_PH] = 0.1,
		[MEASURE_ORP] = 10, [MEASURE_TEMPERATURE] = 0.5,
	};
	enum measure measure = measure_of(channel, source);

	if (measure == MEASURE_TSS)
		return fmax(changes[measure], CLEAR_SHARE * value);
	if (measure == MEASURE_OTHER)
		return fmax(other_noise(&channel->sample), CLEAR_SHARE * fabs(value));
	return is_in_percent(channel, source) ? 2 : changes[measure];
}

const char *water_unit(const struct channel_state *channel, enum source source)
{
	return source == SOURCE_TEMPERATURE ? "°C" : channel_unit(channel);
}

struct shown_value water_shown(const struct channel_state *channel, enum source source,
                               double value)
{
	return (struct shown_value){ value, source == SOURCE_TEMPERATURE
		                                    ? 1
		                                    : channel_decimals(channel, value) };
}
