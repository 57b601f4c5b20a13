#include "alarm_rig.h"

#include <stdlib.h>
#include <string.h>

#define MOST_LISTED 8

const struct alarm *rig_alarm(const struct rig *rig, const char *name, const char *subject)
{
	const struct alarm *alarm;

	for (int at = 0; (alarm = analyzer_next_alarm(rig->analyzer, &at));)
		if (strcmp(alarm->key.name, name) == 0 && strcmp(alarm->key.subject, subject) == 0)
			break;
	return alarm;
}

static int compare(const void *a, const void *b)
{
	return alarm_compare(a, b);
}

const char *rig_alarms(const struct rig *rig)
{
	static char text[MOST_LISTED * 4 * NAME_SIZE];
	struct alarm listed[MOST_LISTED];
	const struct alarm *alarm;
	size_t count = 0;

	for (int at = 0; count < MOST_LISTED && (alarm = analyzer_next_alarm(rig->analyzer, &at));)
		listed[count++] = *alarm;
	qsort(listed, count, sizeof(*listed), compare);
	text[0] = '\0';
	for (alarm = listed; alarm < listed + count; alarm++)
		print_text(text + strlen(text), sizeof(text) - strlen(text), "%s%s %s %s %s%s%s",
		           *text ? "; " : "", alarm->key.name, alarm->key.subject,
		           alarm_severity_names[alarm->severity],
		           alarm->state.active ? "active" : "ended",
		           alarm->state.unacknowledged ? "" : " acknowledged",
		           alarm->state.shelved ? " shelved" : "");
	return text;
}

const char *rig_alarm_text(const struct rig *rig, const char *name, const char *subject)
{
	static char text[SENTENCE_SIZE];
	const struct alarm *alarm = rig_alarm(rig, name, subject);

	assert_non_null(alarm);
	alarm_describe(alarm, false, text);
	return text;
}

void rig_shelve(struct rig *rig, const char *name, const char *subject, double seconds)
{
	const struct alarm *alarm = rig_alarm(rig, name, subject);

	assert_non_null(alarm);
	assert_non_null(analyzer_shelve(rig->analyzer, &alarm->key, alarm->severity,
	                                llround(seconds * US_PER_S), rig->now_us));
	rig_step(rig);
}

int rig_acknowledge(struct rig *rig)
{
	const struct alarm *alarm;
	int count = 0;

	for (int at = 0; (alarm = analyzer_next_alarm(rig->analyzer, &at));)
		count += analyzer_acknowledge(rig->analyzer, &alarm->key, rig->now_us);
	rig_step(rig);
	return count;
}
