/* An alarm as aquad's JSON has it, and those that the bridge raises in the same form. */
#pragma once

#include "aquad/client/fields.h"
#include "aquad/core/settings.h"

#define KEY_SIZE (3 * NAME_SIZE)

/* The names of the bridge's own. */
#define ALARM_OF_AQUAD "aquad"
#define ALARM_OF_TARGET "target"
#define ALARM_OF_BROKER "broker"

/* What a message says of an alarm. */
enum news { NEWS_RAISED, NEWS_REMINDER, NEWS_CLEARED, NEWS_ACKNOWLEDGED };

extern const char *const news_names[];

/* The same for as long as the alarm is: `key_of(alarm).text`. */
struct key {
	char text[KEY_SIZE];
};

struct key key_of(const json_t *alarm);

int64_t alarm_date(const json_t *alarm, const char *field);
bool alarm_is_critical(const json_t *alarm);

/* Nobody has acknowledged or shelved it. */
bool alarm_is_open(const json_t *alarm);

/* Active and open: what would sound a horn. */
bool alarm_needs_person(const json_t *alarm);

bool alarm_is_own(const json_t *alarm);

/* The bridge's own, of a target that fails. */
bool alarm_is_of_target(const json_t *alarm);

/* One of the bridge's own, just raised. `text` may be any bytes. */
json_t *alarm_new(const char *name, const char *subject, enum alarm_severity severity,
                  const char *text, int64_t wall_s);

/* A copy that has ended and left the list. With NULL it keeps its text. */
json_t *alarm_ended(json_t *alarm, const char *text, int64_t wall_s);

/* What a target is sent: the alarm, with `event`, `time`, `site` and a new `id`. */
json_t *message_new(json_t *alarm, enum news news, const char *site, int64_t wall_s);
