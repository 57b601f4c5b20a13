#include "rules.h"

struct span span_of(const struct channel_settings *channel, enum source source)
{
	static const struct span spans[] = {
		[MEASURE_UNKNOWN] = { -HUGE_VAL, HUGE_VAL, "" },
		[MEASURE_DO] = { 0, 60, "mg/L" },
		[MEASURE_TSS] = { 0, 60000, "mg/L" },
		[MEASURE_PH] = { -2, 16, "pH" },
		[MEASURE_ORP] = { -2000, 2000, "mV" },
		[MEASURE_TEMPERATURE] = { -10, 150, "°C" },
	};

	if (source == SOURCE_TEMPERATURE)
		return spans[MEASURE_TEMPERATURE];
	if (channel->measure == MEASURE_DO && channel->unit == DO_UNIT_SATURATION)
		return (struct span){ 0, 600, "%sat" };
	if (channel->measure == MEASURE_OTHER)
		return (struct span){ -MOST_OTHER, MOST_OTHER, channel->unit_label };
	return spans[channel->measure];
}

enum measure measure_of(const struct conf *conf, int channel)
{
	return channel == NONE ? MEASURE_UNKNOWN : conf->channels[channel].core.measure;
}
