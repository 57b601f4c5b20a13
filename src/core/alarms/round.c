#include "round.h"

#include <stdlib.h>
#include <string.h>

#define REPEATS_WITHIN_US (10 * US_PER_MIN)

/* Of entries in the log for one alarm, and of saves that no alarm depends on. */
#define BURST 20

/* Dates are cut to whole seconds. */
#define DATE_JUMP_S 2

bool alarm_delay_lasts(const struct alarm *alarm)
{
	return alarm->kind != ALARM_FAULT && alarm->kind != ALARM_NO_RESPONSE;
}

/* A board with no clock of its own learns the date late, which matters most after a power cut. */
static void follow_the_date(struct alarm_list *list, struct alarm_record *record, int64_t jump_s)
{
	struct alarm *alarm = &record->alarm;

	alarm->first_wall_s += record->first_here ? jump_s : 0;
	alarm->since_wall_s += record->since_here ? jump_s : 0;
	alarm->ended_wall_s += record->ended_here ? jump_s : 0;
	if (alarm->kind == ALARM_RESTART && record->since_here)
		alarm->away_s += jump_s;
	list->stale = true;
}

void round_begin(struct alarm_list *list, int64_t now_us, int64_t wall_s)
{
	int64_t passed_us = now_us - list->now_us;
	int64_t jump_s = wall_s - list->wall_s - passed_us / US_PER_S;

	for (int i = 0; i < list->count; i++) {
		struct alarm_record *record = list->records[i];

		record->condition = CONDITION_ABSENT;
		if (record->alarm.delay == DELAY_RUNNING)
			record->alarm.waited_us += passed_us;
		if (llabs(jump_s) > DATE_JUMP_S)
			follow_the_date(list, record, jump_s);
	}
	list->now_us = now_us;
	list->wall_s = wall_s;
	list->next_us = NEVER;
	list->lost = false;
}

static void wake_at(struct alarm_list *list, int64_t at_us)
{
	list->next_us = earliest(list->next_us, at_us);
}

static void set_delay(struct alarm_list *list, struct alarm *alarm, enum delay_phase phase)
{
	list->stale |= phase != alarm->delay && alarm_delay_lasts(alarm);
	alarm->delay = phase;
	if (phase == DELAY_IDLE)
		alarm->waited_us = 0;
}

static void apply(struct alarm_list *list, struct alarm_record *record, enum alarm_change change)
{
	struct alarm *alarm = &record->alarm;
	struct alarm_state was = alarm->state;

	alarm->state = alarm_state_next(was, change, alarm->memory);
	list->stale = true;
	/* A start finds out the rest by itself, but not that something is yet to be acknowledged.
	 */
	list->unsaved |= alarm->state.unacknowledged && !was.unacknowledged &&
	                 alarm->memory != ALARM_FORGETS;
	if (was.active && !alarm->state.active) {
		alarm->ended_wall_s = list->wall_s;
		record->ended_here = true;
	}
}

static void clear(struct alarm_list *list, struct alarm_record *record)
{
	set_delay(list, &record->alarm, DELAY_IDLE);
	record->alarm.side = SIDE_NONE;
	if (!record->alarm.state.raised)
		return;
	record->alarm.excursion.phase = EXCURSION_BACK;
	apply(list, record, ALARM_CLEARED);
}

static enum alarm_memory memory_of(const struct finding *finding)
{
	if (finding->latch)
		return ALARM_STAYS_ACTIVE;
	return finding->severity == ALARM_CRITICAL || finding->kind == ALARM_RESTART
	               ? ALARM_STAYS_LISTED
	               : ALARM_FORGETS;
}

static void raise_alarm(struct alarm_list *list, struct alarm_record *record,
                        const struct finding *finding)
{
	struct alarm *alarm = &record->alarm;

	if (!alarm->state.unacknowledged) {
		alarm->count = 0;
		alarm->away_s = 0;
		alarm->first_wall_s = list->wall_s;
		alarm->excursion = (struct excursion){ SIDE_NONE };
		record->first_here = true;
	}
	alarm->count++;
	alarm->since_wall_s = list->wall_s;
	alarm->memory = memory_of(finding);
	list->unsaved |= finding->severity == ALARM_CRITICAL && alarm->severity != ALARM_CRITICAL;
	record->since_here = record->owes_raised = true;
	set_delay(list, alarm, DELAY_IDLE);
	apply(list, record, ALARM_RAISED);
}

/* Notes an onset. A fault that keeps coming back does not get its delay. */
static bool is_third_fault(const struct alarm_list *list, struct alarm_record *record)
{
	bool third = list->now_us < record->onsets_lapse_us[1];

	if (record->alarm.kind != ALARM_FAULT || record->alarm.delay != DELAY_IDLE)
		return false;
	record->onsets_lapse_us[1] = record->onsets_lapse_us[0];
	record->onsets_lapse_us[0] = list->now_us + REPEATS_WITHIN_US;
	return third;
}

static void note_excursion(struct alarm_list *list, struct excursion *kept,
                           const struct excursion *now)
{
	struct shown_value worst = kept->worst;
	double sign = now->side == SIDE_LOW ? -1 : 1;
	bool comparable = kept->side == now->side && kept->source == now->source &&
	                  strcmp(kept->unit, now->unit) == 0;

	*kept = *now;
	if (comparable && sign * now->last.value <= sign * worst.value) {
		kept->worst = worst;
		return;
	}
	kept->worst = now->last;
	/* At most once a minute, and never at the cost of a change of state. */
	list->stale |= list->free_at_us <= list->now_us;
}

static void report_present(struct alarm_list *list, struct alarm_record *record,
                           const struct finding *finding)
{
	struct alarm *alarm = &record->alarm;
	enum side side = finding->excursion ? finding->excursion->side : SIDE_NONE;

	if (side != alarm->side)
		clear(list, record);
	alarm->side = side;
	if (!alarm->state.raised && !is_third_fault(list, record) &&
	    alarm->waited_us < finding->delay_us) {
		set_delay(list, alarm, DELAY_RUNNING);
		wake_at(list, list->now_us + finding->delay_us - alarm->waited_us);
		return;
	}
	if (!alarm->state.raised || finding->severity > alarm->severity)
		raise_alarm(list, record, finding);
	alarm->severity = finding->severity;
	alarm->memory = memory_of(finding);
	copy_text(alarm->text, sizeof(alarm->text), finding->text);
	if (finding->excursion)
		note_excursion(list, &alarm->excursion, finding->excursion);
}

static void report_undecided(struct alarm *alarm, const struct excursion *excursion)
{
	if (!alarm->state.raised)
		return;
	alarm->excursion.phase = excursion ? EXCURSION_DEADBAND : EXCURSION_UNSEEN;
	if (excursion) {
		alarm->excursion.last = excursion->last;
		alarm->excursion.limit = excursion->limit;
		alarm->excursion.clears_at = excursion->clears_at;
	}
}

struct alarm *round_report(struct alarm_list *list, const struct finding *finding)
{
	const char *name = finding->name ? finding->name : alarm_kind_names[finding->kind];
	bool present = finding->condition == CONDITION_PRESENT;
	struct alarm_record *record =
		present ? alarm_list_get(list, name, finding->about, finding->subject)
			: alarm_list_find(list, name, finding->about, finding->subject);

	if (!record) {
		list->lost |= present && finding->severity == ALARM_CRITICAL;
		return NULL;
	}
	if (finding->condition == record->condition)
		record->alarm.channels |= finding->channels;
	if (finding->condition <= record->condition)
		return &record->alarm;
	record->condition = finding->condition;
	record->alarm.channels =
		present ? finding->channels : finding->channels | record->alarm.channels;
	if (present)
		report_present(list, record, finding);
	else
		report_undecided(&record->alarm, finding->excursion);
	return &record->alarm;
}

static bool may_yet_show(const struct alarm_list *list, const struct alarm *alarm)
{
	return list->now_us < list->settled_us && alarm->state.raised &&
	       (alarm->kind == ALARM_PORT || alarm->kind == ALARM_STORAGE ||
	        (alarm->kind == ALARM_FAULT &&
	         (alarm->key.about == ABOUT_RELAY || alarm->key.about == ABOUT_OUTPUT)));
}

static void conclude(struct alarm_list *list, struct alarm_record *record)
{
	struct alarm *alarm = &record->alarm;

	if (record->condition == CONDITION_ABSENT && may_yet_show(list, alarm)) {
		wake_at(list, list->settled_us);
	} else if (record->condition == CONDITION_ABSENT || alarm->kind == ALARM_RESTART) {
		clear(list, record);
	} else if (record->condition == CONDITION_SUPPRESSED) {
		set_delay(list, alarm, DELAY_IDLE);
		record->onsets_lapse_us[0] = record->onsets_lapse_us[1] = 0;
	} else if (record->condition == CONDITION_UNDECIDED && alarm->delay != DELAY_IDLE) {
		set_delay(list, alarm, DELAY_PAUSED);
	}
}

static void tell(const struct alarm_host *host, enum alarm_change change, const struct alarm *alarm)
{
	if (host->changed)
		host->changed(change, alarm, host->userdata);
}

static void end_shelving(struct alarm_list *list, struct alarm_record *record,
                         const struct alarm_host *host)
{
	if (!record->alarm.state.shelved)
		return;
	if (list->now_us < record->alarm.shelved_until_us) {
		wake_at(list, record->alarm.shelved_until_us);
		return;
	}
	apply(list, record, ALARM_UNSHELVED);
	tell(host, ALARM_UNSHELVED, &record->alarm);
}

static bool has_news(const struct alarm_record *record)
{
	return record->owes_raised || (record->told_active && !record->alarm.state.active);
}

/* One that chatters is told of once a minute. The list itself is never behind. */
static void tell_news(struct alarm_list *list, struct alarm_record *record,
                      const struct alarm_host *host)
{
	const struct alarm *alarm = &record->alarm;

	if (!has_news(record))
		return;
	if (!ration_take(&record->free_at_us, BURST, list->now_us)) {
		wake_at(list, ration_next_us(record->free_at_us, BURST));
		return;
	}
	if (record->owes_raised)
		tell(host, ALARM_RAISED, alarm);
	if (!alarm->state.active && alarm->kind != ALARM_RESTART)
		tell(host, ALARM_CLEARED, alarm);
	record->owes_raised = false;
	record->told_active = alarm->state.active;
}

static bool is_spent(const struct alarm_list *list, const struct alarm_record *record)
{
	return !alarm_state_is_listed(record->alarm.state) && record->alarm.delay == DELAY_IDLE &&
	       !has_news(record) &&
	       list->now_us >= latest(record->free_at_us, record->onsets_lapse_us[0]);
}

void round_end(struct alarm_list *list, const struct alarm_host *host)
{
	for (int i = 0; i < list->count; i++) {
		conclude(list, list->records[i]);
		end_shelving(list, list->records[i], host);
		tell_news(list, list->records[i], host);
		if (is_spent(list, list->records[i]))
			alarm_list_remove(list, i--);
	}
	if (!list->stale || list->unsaved)
		return;
	list->unsaved = ration_take(&list->free_at_us, BURST, list->now_us);
	if (!list->unsaved)
		wake_at(list, ration_next_us(list->free_at_us, BURST));
}

void round_command(struct alarm_list *list, struct alarm_record *record, enum alarm_change change,
                   int64_t now_us)
{
	apply(list, record, change);
	if (change == ALARM_ACKNOWLEDGED) {
		record->alarm.acknowledged_us = now_us;
		record->alarm.sounding = false;
		/* Its next raising is news to a person, however it has chattered. */
		record->free_at_us = 0;
	}
	list->unsaved = true;
}
