#include "topics.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../plain.h"
#include "aquad/client/fields.h"
#include "connection.h"

static void add_level(struct topic *topic, const char *name)
{
	size_t length = strlen(topic->text);
	char *level = topic->text + length;

	print_text(level, sizeof(topic->text) - length, "/%.*s", NAME_SIZE, name);
	for (char *c = level + 1; *c; c++)
		if (!isalnum((unsigned char)*c) && *c != '-')
			*c = '_';
}

struct topic topic_of(const char *root, const char *section, const char *name)
{
	struct topic topic;

	copy_text(topic.text, ADDRESS_SIZE, root);
	add_level(&topic, section);
	if (name)
		add_level(&topic, name);
	return topic;
}

void topics_add_json(json_t *batch, const char *topic, json_t *value, bool retain)
{
	char *payload = json_line(value);

	batch_add(batch, topic, payload, retain);
	free(payload);
	json_decref(value);
}

void topics_add_online(json_t *batch, const char *root, bool online)
{
	batch_add(batch, topic_of(root, "online", NULL).text, online ? "online" : "offline", true);
}

/* The status keeps the last good reading through a fault. A subscriber would take it as fresh. */
static json_t *without_old_readings(json_t *entry)
{
	static const char *const readings[] = { "value", "display", "live", "saturation",
		                                "temperature" };
	json_t *copy = json_copy(entry);

	if (json_object_get(entry, "status") && !field_is(entry, "status", "ok"))
		for (size_t i = 0; i < ARRAY_SIZE(readings); i++)
			if (json_object_get(entry, readings[i]))
				json_object_set_new(copy, readings[i], json_null());
	return copy;
}

/* Every object in the status is a section, so a new kind of entry needs nothing here. */
void topics_add_entries(json_t *batch, const char *root, json_t *status)
{
	const char *section, *name;
	json_t *entries, *entry;

	json_object_foreach(status, section, entries)
		json_object_foreach(entries, name, entry)
			topics_add_json(batch, topic_of(root, section, name).text,
			                without_old_readings(entry), false);
}

void topics_add_alarms(json_t *batch, const char *root, json_t *own, json_t *alarms)
{
	json_t *list = json_array(), *alarm;
	const char *key;

	json_object_foreach(own, key, alarm)
		json_array_append(list, alarm);
	json_array_extend(list, alarms);
	topics_add_json(batch, topic_of(root, "alarms", NULL).text, list, false);
}
