/* The run screen. */
#include <math.h>

#include "../alarm_json.h"
#include "../handlers.h"
#include "build_config.h"

static json_t *time_until(int64_t at_us, int64_t now_us)
{
	return json_seconds(at_us == NEVER ? NEVER : latest(at_us - now_us, 0));
}

static json_t *channel_name(const struct analyzer *analyzer, int index)
{
	const struct channel_state *channel = analyzer_channel(analyzer, index);

	return json_text(channel ? channel->settings.name : NULL);
}

static json_t *display_of(const struct channel_state *channel)
{
	double value = channel->reading.value;
	int decimals = channel_decimals(channel, value);
	double scale = pow(10, decimals);

	/* Adding zero turns -0 into 0. */
	return isnan(value) ? json_null()
	                    : json_sprintf("%.*f", decimals, round(value * scale) / scale + 0.0);
}

static json_t *run_json(const struct calibration_run *run, int64_t now_us)
{
	bool busy = run->phase != CALIBRATION_IDLE;
	double progress = fmin((double)(now_us - run->started_us) / run->step.average_us, 1);

	return json_pack("{ss? so si}", "procedure",
	                 busy ? procedure_names[run->step.procedure] : NULL, "progress",
	                 busy ? json_measured(progress) : json_null(), "points", run->points);
}

static json_t *channel_json(const struct call *call, int index, int64_t now_us)
{
	const struct analyzer *analyzer = call_analyzer(call);
	const struct channel_state *channel = analyzer_channel(analyzer, index);
	const struct json_member fields[] = {
		{ "label", json_text_or_null(call_conf(call)->channels[index].label) },
		{ "measure", json_text(measure_names[channel->measure]) },
		{ "status", json_text(status_names[channel->status]) },
		{ "status_text", json_text(status_in_words(channel->status)) },
		{ "detail", json_text(channel->detail) },
		{ "warning", json_text_or_null(channel->warning) },
		{ "ne107", json_text(health_names[channel->health]) },
		{ "warming_up", json_boolean(channel->warming_up) },
		{ "value", json_measured(channel->reading.value) },
		{ "display", display_of(channel) },
		{ "decimals", json_integer(channel_decimals(channel, 0)) },
		{ "unit", json_text(channel_unit(channel)) },
		{ "saturation", json_measured(channel->reading.saturation) },
		{ "temperature", json_measured(channel->reading.temperature_c) },
		{ "held", json_boolean(channel->hold != HOLD_NONE) },
		{ "hold", json_text(hold_names[channel->hold]) },
		{ "hold_left_s", time_until(channel->hold_ends_us, now_us) },
		{ "hold_ran_out", json_boolean(channel->hold_ran_out) },
		{ "model", json_text_or_null(channel->sample.model) },
		{ "serial", json_text_or_null(channel->sample.serial) },
		{ "age_s", json_age(channel->sampled_us) },
		{ "live", json_measured(channel->live.value) },
		{ "calibration_due", json_boolean(channel->calibration_due) },
		{ "calibration", run_json(analyzer_calibration_run(analyzer, index), now_us) },
		{ "alarm", json_text(alarm_severity_names[channel->alarm]) },
		{ "unacknowledged", json_boolean(channel->unacknowledged) },
		{ "has_limit", json_boolean(channel->has_limit) },
		{ "limits", limits_json(call_conf(call), index) },
	};

	return json_members(fields, ARRAY_SIZE(fields));
}

/* null for 0, which is "none" in these enums. */
static json_t *word_or_null(const char *const *names, unsigned value)
{
	return json_text(value ? names[value] : NULL);
}

static json_t *seconds_if(int64_t limit_us, int64_t duration_us)
{
	return json_seconds(limit_us > 0 ? duration_us : NEVER);
}

static json_t *relay_json(const struct call *call, int index, int64_t now_us)
{
	const struct analyzer *analyzer = call_analyzer(call);
	const struct relay_state *relay = analyzer_relay(analyzer, index);
	int64_t max_on_us = relay->settings.max_on_us,
		max_per_day_us = relay->settings.max_per_day_us;
	const struct json_member fields[] = {
		{ "on", json_boolean(relay->on) },
		{ "mode", json_text(relay_mode_names[relay->settings.mode]) },
		{ "cause", json_text(relay_cause_names[relay->cause]) },
		{ "latched", json_boolean(relay->latched) },
		{ "latch", word_or_null(latch_names, relay->latch) },
		{ "override", json_text(relay_override_names[relay->settings.override]) },
		{ "duty", json_text(duty_names[relay->duty]) },
		{ "counted_s", seconds_if(max_on_us, relay->counted_us) },
		{ "max_on_s", seconds_if(max_on_us, max_on_us) },
		{ "day_s", seconds_if(max_per_day_us, relay->day_us) },
		{ "max_per_day_s", seconds_if(max_per_day_us, max_per_day_us) },
		{ "switches", json_integer(relay->switches) },
		{ "channel", channel_name(analyzer, relay->settings.channel) },
		{ "source", json_text(source_names[relay->settings.source]) },
		{ "on_at", json_measured(relay->settings.on) },
		{ "off_at", json_measured(relay->settings.off) },
		{ "fault", json_text_or_null(relay->hardware_fault) },
		{ "fault_reason", word_or_null(fault_reason_names, relay->fault_reason) },
	};

	return json_members(fields, ARRAY_SIZE(fields));
}

static json_t *output_json(const struct call *call, int index, int64_t now_us)
{
	const struct analyzer *analyzer = call_analyzer(call);
	const struct output_state *output = analyzer_output(analyzer, index);
	const struct json_member fields[] = {
		{ "value", json_measured(output->value) },
		{ "unit", json_text(output_unit(output->settings.range)) },
		{ "range", json_text(output_range_names[output->settings.range]) },
		{ "channel", channel_name(analyzer, output->settings.channel) },
		{ "faulted", json_boolean(output->faulted) },
		{ "test", json_boolean(output->testing) },
		{ "fault", json_text_or_null(output->hardware_fault) },
		{ "fault_reason", word_or_null(fault_reason_names, output->fault_reason) },
	};

	return json_members(fields, ARRAY_SIZE(fields));
}

static json_t *every_json(int64_t every_us)
{
	char text[DURATION_SIZE];

	if (every_us > 0)
		return json_text(duration_format(every_us, text));
	return json_text(every_us == EVERY_OFF ? "off" : "demand");
}

static json_t *cleaning_json(const struct call *call, int index, int64_t now_us)
{
	const struct cleaning_state *cleaning = analyzer_cleaning(call_analyzer(call), index);
	const struct json_member fields[] = {
		{ "phase", json_text(cleaning_phase_names[cleaning->phase]) },
		{ "step", cleaning->phase == CLEANING_JET ? json_integer(cleaning->step + 1)
		                                          : json_null() },
		{ "waiting", json_boolean(cleaning->waiting) },
		{ "every", every_json(cleaning->settings.every_us) },
		{ "next_s", time_until(cleaning->next_us, now_us) },
		{ "cycles", json_integer(cleaning->cycles) },
	};

	return json_members(fields, ARRAY_SIZE(fields));
}

static json_t *section_json(const struct call *call, enum section section,
                            json_t *(*entry_json)(const struct call *, int, int64_t))
{
	json_t *entries = json_object();
	int64_t now_us = clock_now_us();
	const struct conf_entry *entry;

	for (int i = 0; (entry = conf_entry_at(call_conf(call), section, i)); i++)
		json_object_set_new(entries, entry->name, entry_json(call, i, now_us));
	return entries;
}

static void add_line_faults(struct text *notices, const struct conf *conf, enum section section,
                            const struct line_counters *lines, const char *kind)
{
	const struct conf_entry *entry;

	for (int i = 0; (entry = conf_entry_at(conf, section, i)); i++)
		if (*lines[i].fault)
			text_add(notices, "%s %s: %s\n", kind, entry->name, lines[i].fault);
}

static void add_long_holds(struct text *notices, const struct analyzer *analyzer)
{
	const struct channel_state *channel;

	for (int i = 0; (channel = analyzer_channel(analyzer, i)); i++) {
		const char *name = channel->settings.name;

		if (channel->hold_ran_out)
			text_add(notices,
			         "The calibration hold of %s ran out, so the alarm is raised, "
			         "dosing is off and aerators run. Put the probe back, and run "
			         "\"aquactl release %s\".\n",
			         name, name);
		if (channel->held_too_long)
			text_add(notices,
			         "%s has been held for over an hour, which raises the alarm.\n",
			         name);
	}
}

static void add_overrides(struct text *notices, const struct analyzer *analyzer)
{
	const struct relay_state *relay;

	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++)
		if (relay->settings.override != OVERRIDE_AUTO)
			text_add(notices, "Relay %s is %s (override = \"%s\"), not in auto.\n",
			         relay->settings.name,
			         relay->settings.override == OVERRIDE_ON ? "in Hand"
			                                                 : "switched Off",
			         relay_override_names[relay->settings.override]);
}

static json_t *notices_json(const struct call *call)
{
	const struct dispatcher_host *host = &call->dispatcher->host;
	struct text notices = { 0 };

	pipeline_add_notices(host->pipeline, &notices);
	add_long_holds(&notices, host->analyzer);
	add_overrides(&notices, host->analyzer);
	add_line_faults(&notices, call_conf(call), SECTION_BUSES, host->monitor->buses, "Bus");
	add_line_faults(&notices, call_conf(call), SECTION_PORTS, host->monitor->ports, "Port");
	host->add_notices(host->userdata, &notices);

	json_t *lines = json_lines(text_string(&notices));
	text_clear(&notices);
	return lines;
}

static json_t *status_json(const struct call *call)
{
	const struct conf_top *top = &call_conf(call)->top;
	const struct json_member fields[] = {
		{ "site", json_text_or_null(top->site) },
		{ "temperature_unit", json_temperature_unit(call_conf(call)) },
		{ "passcode", json_boolean(*top->passcode) },
		{ "uptime_s", json_age(call->dispatcher->started_us) },
		{ "alarms", alarms_json(call) },
		{ "notices", notices_json(call) },
		{ "fallback", json_boolean(pipeline_is_on_fallback(call_pipeline(call))) },
		{ "calibration_lost",
		  json_boolean(pipeline_channels_on_factory_values(call_pipeline(call))) },
		{ "channels", section_json(call, SECTION_CHANNELS, channel_json) },
		{ "relays", section_json(call, SECTION_RELAYS, relay_json) },
		{ "outputs", section_json(call, SECTION_OUTPUTS, output_json) },
		{ "cleaning", section_json(call, SECTION_CLEANING, cleaning_json) },
	};

	return json_members(fields, ARRAY_SIZE(fields));
}

void command_status(struct call *call)
{
	/* A port or the disk may have failed since the last sample. */
	pipeline_step(call_pipeline(call));
	call_reply(call, status_json(call));
}

/* Nothing happens between the two, so each change is either in the status or an event. */
void command_follow(struct call *call)
{
	if (!call->door.follow) {
		call_refuse(call, "Events can be followed only on a socket.");
		return;
	}
	pipeline_step(call_pipeline(call));
	call->door.follow(call->token);
	call_reply(call, status_json(call));
}

void command_version(struct call *call)
{
	call_reply(call, json_pack("{ss}", "version", AQUAD_VERSION));
}
