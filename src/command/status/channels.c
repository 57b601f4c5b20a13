#include <math.h>

#include "../alarm_json.h"
#include "fields.h"

#define STATE struct channel_state

static const void *state(const struct call *call, int index)
{
	return analyzer_channel(call_analyzer(call), index);
}

static json_t *label(const struct entry_ref *at)
{
	return json_text_or_null(call_conf(at->call)->channels[at->index].label);
}

static json_t *status_text(const struct entry_ref *at)
{
	const struct channel_state *channel = at->state;

	return json_text(status_in_words(channel->status));
}

static json_t *display(const struct entry_ref *at)
{
	const struct channel_state *channel = at->state;
	double value = channel->reading.value;
	int decimals = channel_decimals(channel, value);
	double scale = pow(10, decimals);

	/* Adding zero turns -0 into 0. */
	return isnan(value) ? json_null()
	                    : json_sprintf("%.*f", decimals, round(value * scale) / scale + 0.0);
}

static json_t *most_decimals(const struct entry_ref *at)
{
	return json_integer(channel_decimals(at->state, 0));
}

static json_t *unit(const struct entry_ref *at)
{
	return json_text(channel_unit(at->state));
}

static json_t *held(const struct entry_ref *at)
{
	const struct channel_state *channel = at->state;

	return json_boolean(channel->hold != HOLD_NONE);
}

static json_t *calibration(const struct entry_ref *at)
{
	const struct calibration_run *run =
		analyzer_calibration_run(call_analyzer(at->call), at->index);
	bool busy = run->phase != CALIBRATION_IDLE;
	double progress = fmin((double)(at->now_us - run->started_us) / run->step.average_us, 1);

	return json_pack("{ss? so si}", "procedure",
	                 busy ? procedure_names[run->step.procedure] : NULL, "progress",
	                 busy ? json_measured(progress) : json_null(), "points", run->points);
}

static json_t *limits(const struct entry_ref *at)
{
	return limits_json(call_conf(at->call), at->index);
}

static json_t *source_names_among(const struct entry_ref *at, uint32_t channels)
{
	const struct channel_state *channel = at->state;
	const struct index_list *sources = &channel->settings.vote.sources;
	json_t *names = json_array();

	for (int i = 0; i < sources->count; i++)
		if (channels >> sources->items[i] & 1)
			json_array_append_new(names,
			                      json_entry_name(call_conf(at->call), SECTION_CHANNELS,
			                                      sources->items[i]));
	return names;
}

static json_t *vote(const struct entry_ref *at)
{
	const struct channel_state *channel = at->state;

	if (!channel_is_vote(&channel->settings))
		return json_null();
	return json_pack("{ss so so}", "pick", pick_names[channel->settings.vote.pick], "sources",
	                 source_names_among(at, UINT32_MAX), "counted",
	                 source_names_among(at, channel->voters));
}

static const struct status_field fields[] = {
	{ "label", label },
	{ "measure", WORD(measure, measure_names) },
	{ "status", WORD(status, status_names),
	  .metric = { "channel_status", "1 for the channel's status.", AS_STATE } },
	{ "status_text", status_text },
	{ "detail", TEXT(detail) },
	{ "warning", TEXT_OR_NULL(warning),
	  .metric = { "channel_warning", "1 while the sensor asks for maintenance.", AS_PRESENT } },
	{ "ne107", WORD(health, health_names),
	  .metric = { "channel_health", "1 for the channel's NAMUR NE107 state.", AS_STATE } },
	{ "warming_up", FLAG(warming_up) },
	{ "value", NUMBER(reading.value),
	  .metric = { "channel_reading", "The reading; NaN unless the status is ok.", AS_READING,
	              .labels = { "measure", "unit" } } },
	{ "display", display },
	{ "decimals", most_decimals },
	{ "unit", unit },
	{ "saturation", NUMBER(reading.saturation) },
	{ "temperature", NUMBER(reading.temperature_c),
	  .metric = { "channel_temperature_celsius",
	              "The water's temperature; NaN unless the status is ok.", AS_READING } },
	{ "held", held, .metric = { "channel_held", "1 while the reading is held." } },
	{ "hold", WORD(hold, hold_names) },
	{ "hold_left_s", TIME_UNTIL(hold_ends_us) },
	{ "hold_ran_out", FLAG(hold_ran_out),
	  .metric = { "channel_hold_ran_out",
	              "1 from when a calibration hold runs out until it is released." } },
	{ "model", TEXT_OR_NULL(sample.model) },
	{ "serial", TEXT_OR_NULL(sample.serial) },
	{ "age_s", AGE(sampled_us),
	  .metric = { "channel_sample_age_seconds", "Time since the last sample." } },
	{ "live", NUMBER(live.value) },
	{ "calibration_due", FLAG(calibration_due) },
	{ "calibration", calibration },
	{ "alarm", WORD(alarm, alarm_severity_names),
	  .metric = { "channel_alarm", "1 for the channel's worst active alarm.", AS_STATE } },
	{ "unacknowledged", FLAG(unacknowledged) },
	{ "has_limit", FLAG(has_limit),
	  .metric = { "channel_has_limit", "1 if a limit is set on its reading." } },
	{ "limits", limits },
	{ "vote", vote,
	  .metric = { "channel_source_counted", "For each source of a vote: 1 while it counts.",
	              AS_SOURCES } },
};

const struct status_table channel_status = { "channels", SECTION_CHANNELS, state, FIELDS(fields) };
