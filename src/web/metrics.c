/* /metrics: the replies to `status` and `modbus`, in Prometheus's text format. */
#include <string.h>

#include "aquad/command/status.h"
#include "build_config.h"
#include "routes.h"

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

static void add_value(struct text *text, const struct status_field *field, const json_t *entry)
{
	const json_t *value = json_object_get(entry, field->key);
	bool trusted = field->metric.as != AS_READING ||
	               strcmp(member_text(entry, "status"), status_names[STATUS_OK]) == 0;

	if (field->metric.as == AS_PRESENT)
		text_add(text, "} %d\n", json_is_string(value));
	else if (json_is_boolean(value))
		text_add(text, "} %d\n", json_is_true(value));
	else if (json_is_number(value) && trusted)
		text_add(text, "} %.15g\n", json_number_value(value));
	else
		text_add(text, "} NaN\n");
}

static void add_states(struct text *text, const struct status_field *field, const char *name,
                       const json_t *entry)
{
	for (const char *const *state = field->words; *state; state++) {
		add_series(text, &field->metric, name, entry);
		text_add(text, ",state=\"%s\"} %d\n", *state,
		         strcmp(member_text(entry, field->key), *state) == 0);
	}
}

static bool has_item(const json_t *list, const json_t *wanted)
{
	for (size_t i = 0; i < json_array_size(list); i++)
		if (json_equal(json_array_get(list, i), wanted))
			return true;
	return false;
}

static void add_sources(struct text *text, const struct status_field *field, const char *name,
                        const json_t *entry)
{
	const json_t *vote = json_object_get(entry, field->key), *source;
	size_t i;

	json_array_foreach(json_object_get(vote, "sources"), i, source) {
		add_series(text, &field->metric, name, entry);
		text_add(text, ",source");
		add_label(text, json_string_value(source));
		text_add(text, "} %d\n", has_item(json_object_get(vote, "counted"), source));
	}
}

static void add_entry(struct text *text, const struct status_field *field, const char *name,
                      const json_t *entry)
{
	enum metric_form form = field->metric.as;

	if (form == AS_STATE) {
		add_states(text, field, name, entry);
	} else if (form == AS_SOURCES) {
		add_sources(text, field, name, entry);
	} else if (form != AS_OPTIONAL || !json_is_null(json_object_get(entry, field->key))) {
		add_series(text, &field->metric, name, entry);
		add_value(text, field, entry);
	}
}

/* A metric without a series gets no heading. */
static void add_field(struct text *text, const struct status_field *field, json_t *entries)
{
	struct text series = { 0 };
	const char *name;
	json_t *entry;

	if (!field->metric.name)
		return;
	json_object_foreach(entries, name, entry)
		add_entry(&series, field, name, entry);
	if (*text_string(&series)) {
		add_heading(text, field->metric.name, field->metric.help);
		text_add(text, "%s", text_string(&series));
	}
	text->failed |= series.failed;
	text_clear(&series);
}

static void add_tables(struct text *text, const json_t *facts,
                       const struct status_table *const *tables)
{
	for (const struct status_table *table; (table = *tables); tables++)
		for (size_t i = 0; i < table->field_count; i++)
			add_field(text, &table->fields[i], json_object_get(facts, table->key));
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
	add_tables(text, facts, plant_tables);
	add_tables(text, facts, line_tables);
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
