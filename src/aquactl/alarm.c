#include "alarm.h"

#include <string.h>

enum style alarm_style(const json_t *alarm)
{
	bool pressing = field_flag(alarm, "active") && !field_flag(alarm, "shelved");

	return pressing && alarm_is_critical(alarm) ? BAD : CAUTION;
}

const char *alarm_severity(const json_t *alarm)
{
	return alarm_is_critical(alarm) ? "CRITICAL" : field_text(alarm, "severity");
}

const char *alarm_state(const json_t *alarm)
{
	if (field_flag(alarm, "shelved"))
		return "shelved";
	if (!field_flag(alarm, "active"))
		return "ended";
	if (!field_flag(alarm, "acknowledged"))
		return "active";
	return field_flag(alarm, "sounding") ? "sounding again" : "acknowledged";
}

bool alarm_is_critical(const json_t *alarm)
{
	return field_is(alarm, "severity", "critical");
}

bool alarm_awaits_ack(const json_t *alarm)
{
	return !field_flag(alarm, "shelved") &&
	       (!field_flag(alarm, "acknowledged") || field_flag(alarm, "sounding"));
}

bool alarm_bears_on(const json_t *alarm, const char *channel)
{
	const json_t *channels = json_object_get(alarm, "channels");

	for (size_t i = 0; json_is_string(json_array_get(channels, i)); i++)
		if (strcmp(json_string_value(json_array_get(channels, i)), channel) == 0)
			return true;
	return false;
}

bool alarms_have_subject(const json_t *alarms, const char *subject)
{
	const json_t *alarm;
	size_t i;

	json_array_foreach(alarms, i, alarm)
		if (field_is(alarm, "subject", subject) && field_flag(alarm, "active"))
			return true;
	return false;
}
