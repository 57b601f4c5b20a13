#include "write_actions.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "aquad/base/text.h"
#include "aquad/config/setting.h"

void write_actions_clear(struct write_actions *actions)
{
	actions->count = 0;
	actions->why.text[0] = '\0';
}

enum exception write_actions_add(struct write_actions *actions, struct write_action action)
{
	if (actions->count == MAX_WRITE_ACTIONS)
		return write_actions_refuse(actions, EXCEPTION_VALUE, "it makes over %d changes",
		                            MAX_WRITE_ACTIONS);
	actions->items[actions->count++] = action;
	return EXCEPTION_NONE;
}

enum exception write_actions_set(struct write_actions *actions, const struct conf_entry *entry,
                                 const char *key, const char *format, ...)
{
	struct section_info section = section_describe(entry->section);
	struct write_action action = { .kind = WRITE_SET };
	va_list arguments;

	if (section.named)
		snprintf(action.path, sizeof(action.path), "%s.%s.%s", section.name, entry->name,
		         key);
	else
		copy_text(action.path, sizeof(action.path), key);
	va_start(arguments, format);
	vprint_text(action.text, sizeof(action.text), format, arguments);
	va_end(arguments);
	return write_actions_add(actions, action);
}

/* A master that writes 1.8 means 1.8, not 1.79999995: take the shortest text for that float. */
enum exception write_actions_set_float(struct write_actions *actions,
                                       const struct conf_entry *entry, const char *key,
                                       double value)
{
	char text[NAME_SIZE];

	for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
		snprintf(text, sizeof(text), "%.*g", digits, value);
		if (strtof(text, NULL) == (float)value)
			break;
	}
	return write_actions_set(actions, entry, key, "%s", text);
}

enum exception write_actions_refuse(struct write_actions *actions, enum exception exception,
                                    const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vprint_text(actions->why.text, sizeof(actions->why.text), format, arguments);
	va_end(arguments);
	return exception;
}
