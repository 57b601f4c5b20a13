#include "native_alarms.h"

static uint32_t unit_channels(const struct row_ref *at)
{
	return index_list_bits(&at->view->unit->channels);
}

static int count_alarms(const struct row_ref *at, bool (*counts)(const struct alarm *alarm))
{
	uint32_t channels = unit_channels(at);
	const struct alarm *alarm;
	int cursor = 0, count = 0;

	while ((alarm = analyzer_next_alarm(at->view->analyzer, &cursor)))
		count += alarm_concerns(alarm, channels) && counts(alarm);
	return count;
}

static bool is_active_critical(const struct alarm *alarm)
{
	return alarm->state.active && alarm->severity == ALARM_CRITICAL;
}

static bool is_active_warning(const struct alarm *alarm)
{
	return alarm->state.active && alarm->severity == ALARM_WARNING;
}

static bool is_unacknowledged(const struct alarm *alarm)
{
	return alarm->state.unacknowledged && !alarm->state.shelved;
}

static bool is_shelved(const struct alarm *alarm)
{
	return alarm->state.shelved;
}

double native_critical_count(const struct row_ref *at)
{
	return count_alarms(at, is_active_critical);
}

double native_warning_count(const struct row_ref *at)
{
	return count_alarms(at, is_active_warning);
}

double native_unacknowledged_count(const struct row_ref *at)
{
	return count_alarms(at, is_unacknowledged);
}

double native_shelved_count(const struct row_ref *at)
{
	return count_alarms(at, is_shelved);
}

enum exception native_acknowledge(const struct row_ref *at, double value,
                                  struct write_actions *actions)
{
	struct write_action action = { WRITE_ACKNOWLEDGE, .channels = unit_channels(at) };

	return value ? write_actions_add(actions, action) : EXCEPTION_NONE;
}

double native_alarm(const struct row_ref *at)
{
	return at->channel->alarm;
}

double native_unacknowledged(const struct row_ref *at)
{
	return at->channel->unacknowledged;
}

double native_has_limit(const struct row_ref *at)
{
	return at->channel->has_limit;
}
