/* /metrics: the replies to `status` and `modbus`, in Prometheus's text format. */
#include <string.h>

#include "aquad/core/state.h"
#include "build_config.h"
#include "routes.h"

enum reading_of {
	AS_NUMBER,  /* a boolean is 0 or 1 */
	AS_READING, /* NaN unless the channel is ok */
	AS_PRESENT, /* 1 when the field is not null */
	AS_STATE,   /* a series for each of `states`, with 1 for the one that the field holds */
};

static const char *const alarm_levels[] = { "none", "warning", "critical", NULL };

static const struct metric {
	const char *name; /* a counter's ends in _total */
	const char *section;
	const char *field;
	const char *help;
	enum reading_of as;
	const char *labels[3]; /* fields of the entry */
	const char *const *states;
} metrics[] = {
	{ "channel_reading",
	  "channels",
	  "value",
	  "The reading; NaN unless the status is ok.",
	  AS_READING,
	  { "measure", "unit" } },
	{ "channel_temperature_celsius", "channels", "temperature",
	  "The water's temperature; NaN unless the status is ok.", AS_READING },
	{ "channel_status", "channels", "status", "1 for the channel's status.", AS_STATE,
	  .states = status_names },
	{ "channel_health", "channels", "ne107", "1 for the channel's NAMUR NE107 state.", AS_STATE,
	  .states = health_names },
	{ "channel_held", "channels", "held", "1 while the reading is held." },
	{ "channel_hold_ran_out", "channels", "hold_ran_out",
	  "1 from when a calibration hold runs out until it is released." },
	{ "channel_warning", "channels", "warning", "1 while the sensor asks for maintenance.",
	  AS_PRESENT },
	{ "channel_sample_age_seconds", "channels", "age_s", "Time since the last sample." },
	{ "channel_alarm", "channels", "alarm", "1 for the channel's worst active alarm.", AS_STATE,
	  .states = alarm_levels },
	{ "channel_has_limit", "channels", "has_limit", "1 if a limit is set on its reading." },
	{ "relay_on", "relays", "on", "1 while the relay is told to be on." },
	{ "relay_latched", "relays", "latched", "1 while an overfeed keeps the relay off." },
	{ "relay_override", "relays", "override", "1 for the position of the Hand/Off/Auto switch.",
	  AS_STATE, .states = relay_override_names },
	{ "relay_counted_seconds", "relays", "counted_s", "Time on that counts towards max_on." },
	{ "relay_max_on_seconds", "relays", "max_on_s", "Its max_on; NaN without one." },
	{ "relay_day_seconds", "relays", "day_s", "Time on that counts towards max_per_day." },
	{ "relay_max_per_day_seconds", "relays", "max_per_day_s",
	  "Its max_per_day; NaN without one." },
	{ "relay_source_fault", "relays", "fault_reason",
	  "1 after a remote timeout, or without its temperature.", AS_PRESENT },
	{ "relay_hardware_fault", "relays", "fault", "1 while its GPIO has failed.", AS_PRESENT },
	{ "relay_switches_total", "relays", "switches", "Changes of state." },
	{ "output_level",
	  "outputs",
	  "value",
	  "What the output is told to give.",
	  AS_NUMBER,
	  { "unit" } },
	{ "output_faulted", "outputs", "faulted", "1 while the output is at its fault level." },
	{ "output_hardware_fault", "outputs", "fault", "1 while its DAC has failed.", AS_PRESENT },
	{ "cleaning_phase", "cleaning", "phase", "1 for the program's phase.", AS_STATE,
	  .states = cleaning_phase_names },
	{ "cleaning_cycles_total", "cleaning", "cycles", "Cleaning cycles." },
	{ "bus_fault", "buses", "fault", "1 while the sensor bus is down.", AS_PRESENT },
	{ "bus_requests_total", "buses", "requests", "Requests sent to sensors." },
	{ "bus_timeouts_total", "buses", "timeouts", "Requests that no sensor answered." },
	{ "bus_bad_frames_total", "buses", "bad_frames", "Damaged frames from sensors." },
	{ "port_fault", "ports", "fault", "1 while the Modbus port is down.", AS_PRESENT },
	{ "port_clients", "ports", "clients", "Connected Modbus clients." },
	{ "port_requests_total", "ports", "requests", "Modbus requests received." },
	{ "port_exceptions_total", "ports", "exceptions", "Modbus exceptions sent." },
	{ "port_bad_frames_total", "ports", "bad_frames", "Damaged Modbus frames received." },
};

static const char *member_text(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static bool member_flag(const json_t *object, const char *key)
{
	return json_is_true(json_object_get(object, key));
}

static void add_heading(struct text *text, const char *name, const char *help)
{
	text_add(text, "# HELP aquad_%s %s\n# TYPE aquad_%s %s\n", name, help, name,
	         strstr(name, "_total") ? "counter" : "gauge");
}

static void add_label(struct text *text, const char *value)
{
	for (text_add(text, "=\""); *value;) {
		int plain = (int)strcspn(value, "\\\"\n");

		text_add(text, "%.*s", plain, value);
		value += plain;
		if (*value) {
			text_add(text, "\\%c", *value == '\n' ? 'n' : *value);
			value++;
		}
	}
	text_add(text, "\"");
}

/* The first word of a metric's name is the label that tells its entries apart. */
static void add_series(struct text *text, const struct metric *metric, const char *name,
                       const json_t *entry)
{
	text_add(text, "aquad_%s{%.*s", metric->name, (int)strcspn(metric->name, "_"),
	         metric->name);
	add_label(text, name);
	for (const char *const *label = metric->labels; *label; label++) {
		text_add(text, ",%s", *label);
		add_label(text, member_text(entry, *label));
	}
}

static void add_value(struct text *text, const struct metric *metric, const json_t *entry)
{
	const json_t *value = json_object_get(entry, metric->field);
	bool trusted = metric->as != AS_READING ||
	               strcmp(member_text(entry, "status"), status_names[STATUS_OK]) == 0;

	if (metric->as == AS_PRESENT)
		text_add(text, "} %d\n", json_is_string(value));
	else if (json_is_boolean(value))
		text_add(text, "} %d\n", json_is_true(value));
	else if (json_is_number(value) && trusted)
		text_add(text, "} %.15g\n", json_number_value(value));
	else
		text_add(text, "} NaN\n");
}

static void add_entry(struct text *text, const struct metric *metric, const char *name,
                      const json_t *entry)
{
	if (metric->as != AS_STATE) {
		add_series(text, metric, name, entry);
		add_value(text, metric, entry);
		return;
	}
	for (const char *const *state = metric->states; *state; state++) {
		add_series(text, metric, name, entry);
		text_add(text, ",state=\"%s\"} %d\n", *state,
		         strcmp(member_text(entry, metric->field), *state) == 0);
	}
}

static void add_flag(struct text *text, const json_t *facts, const char *name, const char *help)
{
	add_heading(text, name, help);
	text_add(text, "aquad_%s %d\n", name, member_flag(facts, name));
}

static void add_alarm_counts(struct text *text, const json_t *alarms)
{
	size_t critical = 0, warning = 0, unacknowledged = 0, shelved = 0, i;
	const json_t *alarm;

	json_array_foreach(alarms, i, alarm) {
		if (strcmp(member_text(alarm, "severity"), "critical") == 0)
			critical += member_flag(alarm, "active");
		else
			warning += member_flag(alarm, "active");
		if (member_flag(alarm, "shelved"))
			shelved++;
		else
			unacknowledged += !member_flag(alarm, "acknowledged");
	}
	add_heading(text, "alarms_active", "Active alarms, acknowledged and shelved ones too.");
	text_add(text, "aquad_alarms_active{severity=\"critical\"} %zu\n", critical);
	text_add(text, "aquad_alarms_active{severity=\"warning\"} %zu\n", warning);
	add_heading(text, "alarms_unacknowledged",
	            "Alarms that are neither acknowledged nor shelved, ended ones too.");
	text_add(text, "aquad_alarms_unacknowledged %zu\n", unacknowledged);
	add_heading(text, "alarms_shelved", "Shelved alarms.");
	text_add(text, "aquad_alarms_shelved %zu\n", shelved);
}

/* A channel and a relay may share a name, and Prometheus refuses a series that comes twice. */
static void note_alarm(json_t *series, const json_t *alarm)
{
	struct text labels = { 0 };

	text_add(&labels, "alarm");
	add_label(&labels, member_text(alarm, "name"));
	text_add(&labels, ",subject");
	add_label(&labels, member_text(alarm, "subject"));
	text_add(&labels, ",severity");
	add_label(&labels, member_text(alarm, "severity"));
	if (!member_flag(series, text_string(&labels)))
		json_object_set_new(series, text_string(&labels),
		                    json_boolean(member_flag(alarm, "active")));
	text_clear(&labels);
}

static void add_alarms(struct text *text, const json_t *alarms)
{
	json_t *series = json_object(), *value;
	const char *labels;
	size_t i;

	add_alarm_counts(text, alarms);
	json_array_foreach(alarms, i, value)
		note_alarm(series, value);
	add_heading(text, "alarm_active", "For each listed alarm: 1 while it is active.");
	json_object_foreach(series, labels, value)
		text_add(text, "aquad_alarm_active{%s} %d\n", labels, json_is_true(value));
	json_decref(series);
}

static void add_all(struct text *text, const json_t *facts)
{
	const char *name;
	json_t *entry;

	add_heading(text, "build_info", "The version, as a label.");
	text_add(text, "aquad_build_info{version=\"" AQUAD_VERSION "\"} 1\n");
	add_heading(text, "uptime_seconds", "Time since aquad started.");
	text_add(text, "aquad_uptime_seconds %.3f\n",
	         json_number_value(json_object_get(facts, "uptime_s")));
	add_heading(text, "notices", "Troubles that belong to no channel.");
	text_add(text, "aquad_notices %zu\n", json_array_size(json_object_get(facts, "notices")));
	add_flag(text, facts, "fallback", "1 while running on the last good config.");
	add_flag(text, facts, "calibration_lost",
	         "1 from a loss of calibration until it is acknowledged.");
	add_alarms(text, json_object_get(facts, "alarms"));

	for (size_t i = 0; i < ARRAY_SIZE(metrics); i++) {
		json_t *section = json_object_get(facts, metrics[i].section);

		add_heading(text, metrics[i].name, metrics[i].help);
		json_object_foreach(section, name, entry)
			add_entry(text, &metrics[i], name, entry);
	}
}

static void on_status(struct http_request *request, json_t *reply)
{
	struct text text = { 0 };

	if (json_object_update(request->memo, json_object_get(reply, "result")) < 0) {
		api_answer(request, reply);
		return;
	}
	add_all(&text, request->memo);
	http_request_send_text(request, "text/plain; version=0.0.4; charset=utf-8", &text);
	text_clear(&text);
}

static void on_counters(struct http_request *request, json_t *reply)
{
	request->memo = json_copy(json_object_get(reply, "result"));
	if (request->memo)
		api_call(request, json_pack("{s:s}", "command", "status"), on_status);
	else
		api_answer(request, reply);
}

void route_metrics(struct http_request *request)
{
	api_call(request, json_pack("{s:s}", "command", "modbus"), on_counters);
}
