#include "alarm.h"

#include <ctype.h>
#include <systemd/sd-id128.h>

#include "plain.h"

#define OWN "bridge"

const char *const news_names[] = { "raised", "reminder", "cleared", "acknowledged", NULL };

struct key key_of(const json_t *alarm)
{
	struct key key;

	print_text(key.text, sizeof(key.text), "%s %s %s", field_text(alarm, "about"),
	           field_text(alarm, "name"), field_text(alarm, "subject"));
	/* aquad's names ignore case. */
	for (char *c = key.text; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	return key;
}

int64_t alarm_date(const json_t *alarm, const char *field)
{
	const int64_t last_s = INT64_C(253402300799); /* the end of the year 9999 */

	return earliest(latest(json_integer_value(json_object_get(alarm, field)), 0), last_s);
}

bool alarm_is_critical(const json_t *alarm)
{
	return !field_is(alarm, "severity", alarm_severity_names[ALARM_WARNING]);
}

bool alarm_is_open(const json_t *alarm)
{
	return !field_flag(alarm, "acknowledged") && !field_flag(alarm, "shelved");
}

bool alarm_needs_person(const json_t *alarm)
{
	return field_flag(alarm, "active") && alarm_is_open(alarm);
}

bool alarm_is_own(const json_t *alarm)
{
	return field_is(alarm, "about", OWN);
}

bool alarm_is_of_target(const json_t *alarm)
{
	return alarm_is_own(alarm) && field_is(alarm, "name", ALARM_OF_TARGET);
}

json_t *alarm_new(const char *name, const char *subject, enum alarm_severity severity,
                  const char *text, int64_t wall_s)
{
	return json_pack("{ss ss ss sb sb sb sI ss ss ss sI sn si}", "name", name, "subject",
	                 subject, "severity", alarm_severity_names[severity], "active", true,
	                 "acknowledged", false, "shelved", false, "since", (json_int_t)wall_s,
	                 "text", plain(text).text, "kind", name, "about", OWN, "first",
	                 (json_int_t)wall_s, "ended", "count", 1);
}

json_t *alarm_ended(json_t *alarm, const char *text, int64_t wall_s)
{
	json_t *ended = json_copy(alarm);

	if (field_flag(alarm, "active"))
		json_object_set_new(ended, "ended", json_integer(wall_s));
	if (text)
		json_object_set_new(ended, "text", json_string(plain(text).text));
	json_object_update_new(ended, json_pack("{sb sb sb}", "active", false, "acknowledged", true,
	                                        "shelved", false));
	return ended;
}

json_t *message_new(json_t *alarm, enum news news, const char *site, int64_t wall_s)
{
	json_t *message = json_copy(alarm);
	char id[SD_ID128_STRING_MAX];
	sd_id128_t random = SD_ID128_NULL;

	/* The bridge may have been away when it happened. */
	if (news == NEWS_RAISED)
		wall_s = alarm_date(alarm, "since");
	if (news == NEWS_CLEARED && alarm_date(alarm, "ended") > 0)
		wall_s = alarm_date(alarm, "ended");
	sd_id128_randomize(&random);
	json_object_del(message, "sounding");
	json_object_update_new(message,
	                       json_pack("{ss sI ss? ss}", "event", news_names[news], "time",
	                                 (json_int_t)wall_s, "site", *site ? site : NULL, "id",
	                                 sd_id128_to_string(random, id)));
	return message;
}
