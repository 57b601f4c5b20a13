/* Alarms across a new config, and across a restart. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "alarms.h"
#include "round.h"

/* Ports open, and DACs are written, on threads of their own. */
#define SETTLING_US (2 * US_PER_S)
#define MODULE_SETTLING_US (10 * US_PER_S)

static void follow_channel(struct alarm *alarm, const struct plant *plant)
{
	for (int i = 0; i < plant->channel_count; i++) {
		if (strcasecmp(plant->channels[i].former_name, alarm->key.subject) == 0) {
			copy_text(alarm->key.subject, NAME_SIZE,
			          plant_channel(plant, i)->settings.name);
			alarm->channels = index_bit(i);
			return;
		}
	}
}

static void follow_relay(struct alarm *alarm, const struct plant *plant)
{
	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay_settings *relay = &plant->relays[i].relay.state.settings;

		if (strcasecmp(plant->relays[i].former_name, alarm->key.subject) == 0) {
			copy_text(alarm->key.subject, NAME_SIZE, relay->name);
			alarm->channels = index_bit(relay->channel);
			return;
		}
	}
}

static void follow_loop(struct alarm *alarm, const struct plant *plant)
{
	for (int i = 0; i < plant->loop_count; i++) {
		const struct loop_settings *loop = &plant->loops[i].loop.state.settings;

		if (strcasecmp(plant->loops[i].former_name, alarm->key.subject) == 0) {
			copy_text(alarm->key.subject, NAME_SIZE, loop->name);
			alarm->channels = index_bit(loop->channel);
			return;
		}
	}
}

static void follow_input(struct alarm *alarm, const struct plant *plant)
{
	for (int i = 0; i < plant->input_count; i++) {
		if (strcasecmp(plant->inputs[i].former_name, alarm->key.subject) == 0) {
			copy_text(alarm->key.subject, NAME_SIZE,
			          plant->inputs[i].input.state.settings.name);
			return;
		}
	}
}

static void follow_bus(struct alarm *alarm, const struct plant *plant)
{
	for (int i = 0; i < plant->channel_count; i++)
		if (strcasecmp(plant_channel(plant, i)->settings.bus, alarm->key.subject) == 0)
			alarm->channels |= plant->channels[i].channel.bus_channels;
}

/* Between its set points, the relay would otherwise come back up with the start. */
static void trip_low_limits(const struct alarm *alarm, struct plant *plant)
{
	for (int i = 0; i < plant->relay_count; i++) {
		struct relay *relay = &plant->relays[i].relay;

		if (relay_has_low_limit(&relay->state.settings) &&
		    alarm->channels == index_bit(relay->state.settings.channel) &&
		    relay->state.settings.on == alarm->excursion.limit)
			relay->tripped = true;
	}
}

void alarms_follow_plant(struct analyzer *analyzer)
{
	struct alarm_list *list = &analyzer->alarms;

	for (int i = 0; i < list->count; i++) {
		struct alarm *alarm = &list->records[i]->alarm;
		struct alarm_key was = alarm->key;

		alarm->channels = 0;
		if (was.about == ABOUT_CHANNEL)
			follow_channel(alarm, &analyzer->plant);
		else if (was.about == ABOUT_RELAY)
			follow_relay(alarm, &analyzer->plant);
		else if (was.about == ABOUT_LOOP)
			follow_loop(alarm, &analyzer->plant);
		else if (was.about == ABOUT_INPUT)
			follow_input(alarm, &analyzer->plant);
		else if (was.about == ABOUT_BUS)
			follow_bus(alarm, &analyzer->plant);
		if (alarm->kind == ALARM_LOW && alarm->state.raised)
			trip_low_limits(alarm, &analyzer->plant);
		list->unsaved |= strcmp(was.subject, alarm->key.subject) != 0;
	}
	alarm_list_sort(list);
}

static bool is_retained(const struct alarm *alarm)
{
	return alarm_state_is_listed(alarm->state) ||
	       (alarm->delay != DELAY_IDLE && alarm_delay_lasts(alarm));
}

bool alarms_mention(const struct alarm_list *list, const struct channel_state *channel)
{
	for (int i = 0; i < list->count; i++) {
		const struct alarm *alarm = &list->records[i]->alarm;

		if (alarm->key.about == ABOUT_CHANNEL && is_retained(alarm) &&
		    ((alarm->channels & channel->probe_channels) ||
		     strcasecmp(alarm->key.subject, channel->settings.name) == 0))
			return true;
	}
	return false;
}

bool alarms_name(const struct alarm_list *list, enum alarm_about about, const char *subject)
{
	for (int i = 0; i < list->count; i++) {
		const struct alarm *alarm = &list->records[i]->alarm;

		if (alarm->key.about == about && is_retained(alarm) &&
		    strcasecmp(alarm->key.subject, subject) == 0)
			return true;
	}
	return false;
}

static int compare_alarms(const void *a, const void *b)
{
	return alarm_compare(a, b);
}

int alarms_retain(struct alarm_list *list, struct retained *retained)
{
	int r = 0;

	for (int i = 0; i < list->count && r == 0; i++) {
		struct alarm alarm = list->records[i]->alarm;

		if (alarm.delay == DELAY_RUNNING)
			alarm.waited_us += retained->now_us - list->now_us;
		if (!alarm_delay_lasts(&alarm)) {
			alarm.delay = DELAY_IDLE;
			alarm.waited_us = 0;
		}
		if (is_retained(&alarm))
			r = retained_add_alarm(retained, &alarm);
	}
	if (retained->alarm_count > 0)
		qsort(retained->alarms, (size_t)retained->alarm_count, sizeof(struct alarm),
		      compare_alarms);
	list->unsaved = list->stale = false;
	return r;
}

int alarms_recall(struct alarm_list *list, const struct retained *retained, int64_t shift_us,
                  int64_t now_us, int64_t wall_s)
{
	list->now_us = now_us;
	list->wall_s = wall_s;
	list->settled_us = now_us + SETTLING_US;
	list->modules_settled_us = now_us + MODULE_SETTLING_US;
	for (int i = 0; i < retained->alarm_count; i++) {
		struct alarm alarm = retained->alarms[i];
		struct alarm_record *record =
			alarm_list_get(list, alarm.key.name, alarm.key.about, alarm.key.subject);

		if (!record)
			return -ENOMEM;
		/* If the first reading still finds the cause, it is taken to have been there all
		 * along. */
		if (alarm.delay == DELAY_RUNNING)
			alarm.waited_us += now_us - (retained->now_us + shift_us);
		alarm.acknowledged_us += shift_us;
		alarm.shelved_until_us =
			earliest(alarm.shelved_until_us + shift_us, now_us + LONGEST_SHELVING_US);
		record->alarm = alarm;
		record->told_active = alarm.state.active;
	}
	return 0;
}
