/* alarms, ack, shelve and unshelve. Each change takes effect at once, and is stored afterwards. */
#include <strings.h>

#include "../alarm_choice.h"
#include "../alarm_json.h"
#include "../call_change.h"
#include "../handlers.h"

/* A reply's message names this many alarms, and counts the rest. */
#define MOST_NAMED 8

void command_alarms(struct call *call)
{
	json_t *without_limit = json_array();
	const struct channel_state *channel;

	pipeline_step(call_pipeline(call));
	for (int i = 0; (channel = analyzer_channel(call_analyzer(call), i)); i++)
		if (channel->settings.enabled && !channel->has_limit)
			json_array_append_new(without_limit, json_text(channel->settings.name));
	call_reply(call, json_pack("{so so so}", "alarms", alarms_json(call), "temperature_unit",
	                           json_temperature_unit(call_conf(call)), "without_limit",
	                           without_limit));
}

struct action {
	struct dispatcher *dispatcher;
	const char *door;
	enum alarm_change change;
	int64_t duration_us; /* of a shelving */
	json_t *changed;     /* NULL if nobody asks */
	int still_active;
};

static void note_change(struct action *action, const struct alarm *alarm)
{
	const struct conf *conf = pipeline_conf(action->dispatcher->host.pipeline);

	events_report_alarm(action->dispatcher->host.events,
	                    &(struct alarm_news){ action->change, alarm, action->door,
	                                          action->duration_us,
	                                          conf->top.temperature_unit == UNIT_FAHRENHEIT });
	action->still_active += alarm->state.active;
	if (action->changed)
		json_array_append_new(action->changed,
		                      json_pack("{so so}", "name", json_text(alarm->key.name),
		                                "subject", json_text(alarm->key.subject)));
}

static bool change_one(const struct action *action, const struct alarm *alarm)
{
	struct analyzer *analyzer = action->dispatcher->host.analyzer;

	if (action->change == ALARM_ACKNOWLEDGED)
		return analyzer_acknowledge(analyzer, &alarm->key, clock_now_us());
	if (action->change == ALARM_UNSHELVED)
		return analyzer_unshelve(analyzer, &alarm->key, clock_now_us());
	return analyzer_shelve(analyzer, &alarm->key, alarm->severity, action->duration_us,
	                       clock_now_us());
}

static void change_listed(struct action *action, const struct alarm_choice *choice)
{
	const struct alarm *alarm;

	for (int at = 0; (alarm = analyzer_next_alarm(action->dispatcher->host.analyzer, &at));)
		if (choice_has(choice, alarm) && change_one(action, alarm))
			note_change(action, alarm);
}

void acknowledge_alarms(struct dispatcher *dispatcher, const char *door, uint32_t channels)
{
	change_listed(&(struct action){ dispatcher, door, ALARM_ACKNOWLEDGED },
	              &(struct alarm_choice){ .channels = channels });
}

static void add_changed(struct text *message, const json_t *changed)
{
	size_t count = json_array_size(changed);

	for (size_t i = 0; i < count && i < MOST_NAMED; i++) {
		const json_t *alarm = json_array_get(changed, i);

		text_add(message, "%s%s %s", i ? ", " : ": ",
		         json_string_value(json_object_get(alarm, "name")),
		         json_string_value(json_object_get(alarm, "subject")));
	}
	if (count > MOST_NAMED)
		text_add(message, ", and %zu more", count - MOST_NAMED);
	text_add(message, ".");
}

static int count_sounding(const struct analyzer *analyzer)
{
	const struct alarm *alarm;
	int count = 0;

	for (int at = 0; (alarm = analyzer_next_alarm(analyzer, &at));)
		count += alarm->sounding;
	return count;
}

static void answer(struct call *call, const struct action *action, const char *done,
                   const char *nothing)
{
	struct text message = { 0 };

	pipeline_step(call_pipeline(call));
	text_add(&message, "%s", json_array_size(action->changed) ? done : nothing);
	if (json_array_size(action->changed))
		add_changed(&message, action->changed);
	if (action->still_active > 0)
		text_add(&message, " Still active: %d.", action->still_active);
	if (action->change != ALARM_UNSHELVED && count_sounding(call_analyzer(call)) > 0)
		text_add(&message, " The horn sounds on for other alarms.");
	call_done_retained(call, json_pack("{so}", "alarms", action->changed),
	                   text_string(&message));
	text_clear(&message);
}

static void run(struct call *call, enum alarm_change change, const char *done, const char *nothing)
{
	const char *name = call_arg(call, 0);
	struct alarm_choice choice;

	if (call_arg_count(call) == 1 && strcasecmp(name, "all") == 0 &&
	    conf_find(call_conf(call), SECTION_ALARMS, name) == NONE)
		name = NULL;
	if (!choice_from_words(call, name, call_arg(call, 1), &choice))
		return;

	struct action action = { call->dispatcher, call->door.name, change,
		                 .changed = json_array() };
	change_listed(&action, &choice);
	answer(call, &action, done, nothing);
}

void command_ack(struct call *call)
{
	run(call, ALARM_ACKNOWLEDGED, "Acknowledged", "There is nothing to acknowledge.");
}

void command_unshelve(struct call *call)
{
	run(call, ALARM_UNSHELVED, "Unshelved", "There is nothing to unshelve.");
}

static void shelve_ahead(struct call *call, struct action *action,
                         const struct alarm_choice *choice)
{
	enum alarm_severity severity;
	struct alarm_key key;

	if (!choice_key(call_conf(call), choice, &key, &severity))
		return;

	const struct alarm *alarm = analyzer_shelve(call_analyzer(call), &key, severity,
	                                            action->duration_us, clock_now_us());
	if (alarm)
		note_change(action, alarm);
}

/* Without a subject it takes only what is listed, so that the next tank still sounds the horn. */
void command_shelve(struct call *call)
{
	size_t last = call_arg_count(call) - 1;
	struct action action = { call->dispatcher, call->door.name, ALARM_SHELVED };
	char duration[DURATION_SIZE], done[2 * DURATION_SIZE];
	struct alarm_choice choice;

	if (!choice_from_words(call, call_arg(call, 0), last == 2 ? call_arg(call, 1) : NULL,
	                       &choice) ||
	    !call_duration(call, call_arg(call, last), US_PER_S, LONGEST_SHELVING_US,
	                   &action.duration_us))
		return;

	action.changed = json_array();
	change_listed(&action, &choice);
	if (json_array_size(action.changed) == 0)
		shelve_ahead(call, &action, &choice);
	if (json_array_size(action.changed) == 0) {
		json_decref(action.changed);
		call_refuse(call,
		            "No %s alarm is listed. To shelve one ahead of time, name its subject: "
		            "shelve NAME SUBJECT DURATION",
		            choice.name);
		return;
	}
	print_text(done, sizeof(done), "Shelved for %s",
	           duration_format(action.duration_us, duration));
	answer(call, &action, done, "");
}
