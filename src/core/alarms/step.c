/* A step of the alarms, and what the analyzer's users can do to them. */
#include <string.h>

#include "alarms.h"
#include "findings.h"
#include "round.h"

static void report_outage(struct analyzer *analyzer)
{
	struct alarm_list *list = &analyzer->alarms;
	struct alarm *alarm = round_report(list, &(struct finding){ .kind = ALARM_RESTART,
	                                                            .subject = "aquad",
	                                                            .condition = CONDITION_PRESENT,
	                                                            .severity = ALARM_WARNING,
	                                                            .text = "" });

	if (alarm)
		alarm->away_s += analyzer->outage.away_s;
	analyzer->outage.unreported = false;
	list->unsaved = true;
}

static void mark_channels(const struct alarm_list *list, struct plant *plant)
{
	uint32_t active[ALARM_CRITICAL + 1] = { 0 }, unacknowledged = 0;

	for (int i = 0; i < list->count; i++) {
		struct alarm *alarm = &list->records[i]->alarm;

		alarm->sounding = false;
		if (alarm->state.active)
			active[alarm->severity] |= alarm->channels;
		if (alarm->state.unacknowledged && !alarm->state.shelved)
			unacknowledged |= alarm->channels;
	}
	for (int i = 0; i < plant->channel_count; i++) {
		struct channel_state *channel = &plant->channels[i].channel.state;

		channel->alarm = ALARM_CRITICAL;
		while (channel->alarm > ALARM_NONE && !(active[channel->alarm] >> i & 1))
			channel->alarm--;
		channel->unacknowledged = unacknowledged >> i & 1;
	}
}

static void acknowledge_all(struct analyzer *analyzer, const char *button)
{
	const struct alarm_host *host = &analyzer->alarm_host;
	const struct alarm *alarm;

	for (int at = 0; (alarm = analyzer_next_alarm(analyzer, &at));)
		if (analyzer_acknowledge(analyzer, &alarm->key, analyzer->alarms.now_us) &&
		    host->acknowledged)
			host->acknowledged(alarm, button, host->userdata);
}

/* Before the findings: a press is for what the person has seen or heard. */
static void take_presses(struct analyzer *analyzer)
{
	for (int i = 0; i < analyzer->plant.input_count; i++) {
		struct input *input = &analyzer->plant.inputs[i].input;

		if (input_take_press(input))
			acknowledge_all(analyzer, input->state.settings.name);
	}
}

/* The widest cause comes first, and speaks for what lies behind it. */
static void find_faults(struct alarm_list *list, const struct plant *plant)
{
	struct module_views modules;

	modules_survey(&modules, plant);
	find_channel_faults(list, plant, find_bus_faults(list, plant, &modules));
	find_module_faults(list, &modules);
	find_equipment_faults(list, plant, &modules);
}

int64_t alarms_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s)
{
	struct alarm_list *list = &analyzer->alarms;
	struct plant *plant = &analyzer->plant;
	const struct alarm_host *host = &analyzer->alarm_host;

	round_begin(list, now_us, wall_s);
	take_presses(analyzer);
	find_excursions(list, plant);
	find_input_alarms(list, plant);
	find_unreachable(list, plant);
	find_faults(list, plant);
	find_channel_troubles(list, plant);
	find_vote_troubles(list, plant);
	find_relay_troubles(list, plant);
	find_loop_troubles(list, plant);
	if (analyzer->outage.unreported)
		report_outage(analyzer);
	if (host->find_troubles)
		host->find_troubles(analyzer, host->userdata);
	round_end(list, host);
	mark_channels(list, plant);
	return list->next_us;
}

void analyzer_set_alarm_host(struct analyzer *analyzer, struct alarm_host host)
{
	analyzer->alarm_host = host;
}

void analyzer_report_trouble(struct analyzer *analyzer, const struct trouble *trouble)
{
	round_report(&analyzer->alarms, &(struct finding){ .kind = trouble->kind,
	                                                   .about = trouble->about,
	                                                   .subject = trouble->subject,
	                                                   .condition = CONDITION_PRESENT,
	                                                   .severity = trouble->severity,
	                                                   .channels = trouble->channels,
	                                                   .text = trouble->text });
}

void analyzer_note_outage(struct analyzer *analyzer, int64_t away_s)
{
	analyzer->outage = (struct outage){ true, away_s };
}

const struct alarm *analyzer_next_alarm(const struct analyzer *analyzer, int *cursor)
{
	while (*cursor < analyzer->alarms.count) {
		const struct alarm *alarm = &analyzer->alarms.records[(*cursor)++]->alarm;

		if (alarm_state_is_listed(alarm->state))
			return alarm;
	}
	return NULL;
}

static struct alarm_record *record_of(const struct analyzer *analyzer, const struct alarm_key *key)
{
	return alarm_list_find(&analyzer->alarms, key->name, key->about, key->subject);
}

bool analyzer_acknowledge(struct analyzer *analyzer, const struct alarm_key *key, int64_t now_us)
{
	struct alarm_record *record = record_of(analyzer, key);

	if (!record || !(record->alarm.state.unacknowledged || record->alarm.sounding))
		return false;
	round_command(&analyzer->alarms, record, ALARM_ACKNOWLEDGED, now_us);
	return true;
}

const struct alarm *analyzer_shelve(struct analyzer *analyzer, const struct alarm_key *key,
                                    enum alarm_severity severity, int64_t duration_us,
                                    int64_t now_us)
{
	struct alarm_list *list = &analyzer->alarms;
	struct alarm_record *record = alarm_list_get(list, key->name, key->about, key->subject);

	if (!record)
		return NULL;

	struct alarm *alarm = &record->alarm;
	if (!alarm_state_is_listed(alarm->state)) {
		alarm->severity = severity;
		alarm->count = 0;
		alarm->excursion = (struct excursion){ SIDE_NONE };
		alarm->first_wall_s = alarm->since_wall_s = alarm->ended_wall_s = list->wall_s;
	}
	alarm->shelved_until_us = now_us + earliest(duration_us, LONGEST_SHELVING_US);
	round_command(list, record, ALARM_SHELVED, now_us);
	return alarm;
}

bool analyzer_unshelve(struct analyzer *analyzer, const struct alarm_key *key, int64_t now_us)
{
	struct alarm_record *record = record_of(analyzer, key);

	if (!record || !record->alarm.state.shelved)
		return false;
	round_command(&analyzer->alarms, record, ALARM_UNSHELVED, now_us);
	return true;
}
