/* A new unit on a DO channel takes the numbers that are in that unit along with it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

struct conversion {
	struct change *change;
	const struct conf *conf; /* the draft, before any of this */
	int channel;
	double factor; /* NaN with no temperature */
};

static bool is_given(const struct change *change, const char *path)
{
	const struct override *was = overrides_find(&change->pipeline->saved.overrides, path);

	return overrides_find(&change->given, path) ||
	       (was && !overrides_find(&change->draft.overrides, path));
}

static bool convert(const struct conversion *conversion, const struct conf_entry *entry,
                    const char *key, double value)
{
	struct change *change = conversion->change;
	char path[SETTING_PATH_SIZE], text[NAME_SIZE];

	snprintf(path, sizeof(path), "%s.%s.%s", section_describe(entry->section).name, entry->name,
	         key);
	if (isnan(value) || value == 0 || is_given(change, path))
		return true;
	if (isnan(conversion->factor))
		return refuse(&change->why,
		              "%s is in the old unit, and %s has no temperature to convert it at. "
		              "Wait for a reading, or give the new values in the same command.",
		              path, conversion->conf->channels[conversion->channel].entry.name);
	snprintf(text, sizeof(text), "%.4g", value * conversion->factor);
	return overrides_set(&change->draft.overrides, &change->pipeline->file->conf, path, text,
	                     &change->why);
}

/* Its channels change their unit together, or the change is refused. So the first speaks for all.
 */
static bool convert_alarm(const struct conversion *conversion, const struct conf_alarm *alarm)
{
	const struct alarm_settings *limit = &alarm->core;

	if (limit->source != SOURCE_PRIMARY || limit->channels.count == 0 ||
	    limit->channels.items[0] != conversion->channel)
		return true;
	return convert(conversion, &alarm->entry, "below", limit->below) &&
	       convert(conversion, &alarm->entry, "above", limit->above) &&
	       convert(conversion, &alarm->entry, "deadband", limit->deadband);
}

/* A gain is output for a unit, and so goes the other way. */
static bool convert_loop(const struct conversion *conversion, const struct conf_loop *loop)
{
	struct conversion inverse = *conversion;

	inverse.factor = 1 / conversion->factor;
	return loop->core.channel != conversion->channel ||
	       (convert(conversion, &loop->entry, "set_point", loop->core.set_point) &&
	        convert(conversion, &loop->entry, "neutral_zone", loop->core.neutral_zone) &&
	        convert(&inverse, &loop->entry, "gain", loop->core.gain) &&
	        convert(&inverse, &loop->entry, "lower_gain", loop->core.lower_gain));
}

static bool convert_channel(const struct conversion *conversion)
{
	const struct conf *conf = conversion->conf;
	const struct conf_channel *channel = &conf->channels[conversion->channel];
	bool done = !channel_is_vote(&channel->core) ||
	            convert(conversion, &channel->entry, "disagree", channel->core.vote.disagree);

	for (int i = 0; i < conf->loop_count; i++)
		done = done && convert_loop(conversion, &conf->loops[i]);
	for (const struct conf_relay *relay = conf->relays;
	     relay < conf->relays + conf->relay_count; relay++)
		if (relay->core.channel == conversion->channel &&
		    relay->core.source == SOURCE_PRIMARY)
			done = done && convert(conversion, &relay->entry, "on", relay->core.on) &&
			       convert(conversion, &relay->entry, "off", relay->core.off);
	for (const struct conf_output *output = conf->outputs;
	     output < conf->outputs + conf->output_count; output++)
		if (output->core.channel == conversion->channel &&
		    output->core.source == SOURCE_PRIMARY)
			done = done &&
			       convert(conversion, &output->entry, "min", output->core.min) &&
			       convert(conversion, &output->entry, "max", output->core.max);
	for (int i = 0; i < conf->alarm_count; i++)
		done = done && convert_alarm(conversion, &conf->alarms[i]);
	return done;
}

static bool convert_channels(struct change *change, const struct conf *conf)
{
	for (int i = 0; i < conf->channel_count; i++) {
		const struct channel_state *channel =
			analyzer_channel(change->pipeline->host.analyzer, i);
		const struct channel_settings *old = &channel->settings,
					      *new = &conf->channels[i].core;
		double celsius = isnan(new->manual_temperature_c) ? channel->reading.temperature_c
		                                                  : new->manual_temperature_c;

		if ((old->unit == DO_UNIT_SATURATION) == (new->unit == DO_UNIT_SATURATION) ||
		    (channel->measure != MEASURE_DO && channel->measure != MEASURE_UNKNOWN))
			continue;

		struct conversion conversion = { change, conf, i,
			                         channel_mg_l_per_unit(old, celsius) /
			                                 channel_mg_l_per_unit(new, celsius) };
		if (!convert_channel(&conversion))
			return false;
	}
	return true;
}

bool unit_change_convert(struct change *change)
{
	struct conf *conf = malloc(sizeof(*conf));
	struct report ignored = { 0 };

	if (!conf)
		return refuse(&change->why, "Out of memory.");
	*conf = change->pipeline->file->conf;
	overrides_apply(&change->draft.overrides, conf, &ignored);

	bool converted = convert_channels(change, conf);
	report_clear(&ignored);
	free(conf);
	return converted;
}
