/* What a change did to the settings, for the log and for whoever asked. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define HIDDEN "(hidden)"

static const char *shown(const struct text *value, bool secret)
{
	if (value->length == 0)
		return "(not set)";
	return secret ? HIDDEN : value->data;
}

static void add(struct change *change, const char *path, const char *old, const char *new)
{
	struct difference **last = &change->differences;

	events_report_change(change->pipeline->host.events, change->door, EVENT_SETTING, path, "",
	                     old, new);
	while (*last)
		last = &(*last)->next;
	*last = calloc(1, sizeof(**last));
	if (!*last)
		return;
	copy_text((*last)->path, sizeof((*last)->path), path);
	text_add(&(*last)->old, "%s", old);
	text_add(&(*last)->new, "%s", new);
}

static void compare(struct change *change, const struct conf *old, struct setting setting)
{
	const struct conf *new = change->pipeline->running;
	bool secret = setting_describe(setting.section, setting.row)->type == SETTING_SECRET;
	struct text was = { 0 }, is = { 0 };
	struct setting before = setting;
	char path[SETTING_PATH_SIZE];

	/* The keys of a new entry have no old value to tell of. */
	if (section_describe(setting.section).named)
		before.index = conf_find(old, setting.section,
		                         conf_entry_at(new, setting.section, setting.index)->name);
	if (before.index == NONE)
		return;

	setting_format(old, before, &was);
	setting_format(new, setting, &is);
	if (strcmp(text_string(&was), text_string(&is)) != 0) {
		setting_path(new, setting, path);
		add(change, path, shown(&was, secret), shown(&is, secret));
	}
	text_clear(&was);
	text_clear(&is);
}

static void log_entries_only_in(struct change *change, const struct conf *conf,
                                const struct conf *other, const char *what)
{
	for (enum section section = 0; section < SECTION_COUNT; section++) {
		struct section_info info = section_describe(section);
		const struct conf_entry *entry;
		char path[SETTING_PATH_SIZE];

		for (int i = 0; info.named && (entry = conf_entry_at(conf, section, i)); i++) {
			snprintf(path, sizeof(path), "%s.%s", info.name, entry->name);
			if (conf_find(other, section, entry->name) == NONE)
				events_report(change->pipeline->host.events, change->door,
				              EVENT_SETTING, path, "%s", what);
		}
	}
}

void differences_find(struct change *change, const struct conf *old)
{
	const struct conf *new = change->pipeline->running;
	struct setting setting = { .row = NONE };

	log_entries_only_in(change, old, new, "removed");
	log_entries_only_in(change, new, old, "added");
	while (setting_next(new, &setting))
		compare(change, old, setting);
}

void differences_free(struct difference *differences)
{
	while (differences) {
		struct difference *first = differences;

		differences = first->next;
		text_clear(&first->old);
		text_clear(&first->new);
		free(first);
	}
}
