/* Events, to the journal and to the event log. */
#include <stdarg.h>
#include <stdio.h>

#include "../command/internal.h"

#define TEXT_SIZE 1024

/* Released ids never change. systemd/aquad.catalog has the advice for each. */
static const struct {
	const char *message_id;
	int priority;
} kinds[EVENT_KIND_COUNT] = {
	[EVENT_FAULT] = { "1edde4d910454e5f8dbde8308dba460a", LOG_ERR },
	[EVENT_RECOVERY] = { "88b9a5092f834725932e78a0fcf59953", LOG_NOTICE },
	[EVENT_SENSOR] = { "a04ba5423201435e979fd3d7ab8860d7", LOG_INFO },
	[EVENT_HOLD] = { "5bceced35f6e4f9781cc18295396fc46", LOG_INFO },
	[EVENT_RELAY] = { "d027d1aa316c40c4a02c53c6b2add9d6", LOG_INFO },
	[EVENT_OVERFEED] = { "bb1e643a2eba469ca8c2d904d955561f", LOG_ERR },
	[EVENT_CLEANING] = { "7e706d0d9cb24e81861bf12b829a4c1f", LOG_INFO },
	[EVENT_HARDWARE] = { "f02661a1c78f4e099fbbb3d836b89a92", LOG_ERR },
	[EVENT_REMINDER] = { "a321249df6d44f81addf803c5913c609", LOG_WARNING },
	[EVENT_CALIBRATION] = { "be61dfe0a5394a1bba0be9cbfa505a5f", LOG_NOTICE },
	[EVENT_SETTING] = { "43fb59597768483ba816dca676259634", LOG_NOTICE },
	[EVENT_COMMAND] = { "461cefd5b3ff4253a4bb66b5df7cede7", LOG_INFO },
	[EVENT_STORAGE] = { "3880fbd4bd8e4a8d83d01f47165aa65e", LOG_ERR },
};

enum { FIELD_EVENT, FIELD_SUBJECT, FIELD_DOOR, FIELD_OLD, FIELD_NEW, FIELD_COUNT };

/* `values` is NULL from the first field that does not apply. */
static void record(struct control *control, enum event_kind kind,
                   const char *const values[FIELD_COUNT], const char *text)
{
	static const char *const names[FIELD_COUNT] = { "EVENT", "SUBJECT", "DOOR", "OLD", "NEW" };
	char fields[FIELD_COUNT][SENTENCE_SIZE], told[TEXT_SIZE], line[TEXT_SIZE];
	const char *list[FIELD_COUNT + 1] = { 0 };
	const char *door = values[FIELD_DOOR];

	for (int i = 0; i < FIELD_COUNT && values[i]; i++) {
		snprintf(fields[i], sizeof(fields[i]), "AQUAD_%s=%s", names[i], values[i]);
		list[i] = fields[i];
	}
	snprintf(told, sizeof(told), "%s%s%s", text, door ? ", through " : "", door ? door : "");
	snprintf(line, sizeof(line), "%s: %s", values[FIELD_SUBJECT], told);
	log_entry(kinds[kind].priority, kinds[kind].message_id, list, line);
	history_add_event(control->host.history, kind, values[FIELD_SUBJECT], told);
}

void control_event(struct control *control, enum event_kind kind, const char *subject,
                   const char *text)
{
	record(control, kind, (const char *[FIELD_COUNT]){ event_kind_names[kind], subject }, text);
}

void journal_command(struct control *control, const char *door, enum event_kind kind,
                     const char *subject, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	record(control, kind, (const char *[FIELD_COUNT]){ event_kind_names[kind], subject, door },
	       text);
}

void journal_change(struct control *control, const char *door, enum event_kind kind,
                    const char *subject, const char *what, const char *old, const char *new)
{
	char text[TEXT_SIZE];

	snprintf(text, sizeof(text), "%s%s%s -> %s", what, *what ? ": " : "", old, new);
	record(control, kind, (const char *[]){ event_kind_names[kind], subject, door, old, new },
	       text);
}
