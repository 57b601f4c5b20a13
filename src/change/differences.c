/* What a change did to the settings, for the log and for whoever asked. */
#include <string.h>

#include "aquad/change/change.h"

#define HIDDEN "(hidden)"

static const char *shown(const struct text *value, bool secret)
{
	if (value->length == 0)
		return "(not set)";
	return secret ? HIDDEN : value->data;
}

static void compare(struct change *change, const struct conf *old, struct setting setting)
{
	const struct conf *new = change->control->running;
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
		journal_change(change->control, change->door.name, EVENT_SETTING, path, "",
		               shown(&was, secret), shown(&is, secret));
		json_array_append_new(change->differences,
		                      json_pack("{ss so so}", "path", path, "old",
		                                json_text(shown(&was, secret)), "new",
		                                json_text(shown(&is, secret))));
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
				journal_command(change->control, change->door.name, EVENT_SETTING,
				                path, "%s", what);
		}
	}
}

void change_log_settings(struct change *change, const struct conf *old)
{
	const struct conf *new = change->control->running;
	struct setting setting = { .row = NONE };

	change->differences = json_array();
	log_entries_only_in(change, old, new, "removed");
	log_entries_only_in(change, new, old, "added");
	while (setting_next(new, &setting))
		compare(change, old, setting);
}

void change_answer(struct change *change, enum change_outcome outcome, const char *lead)
{
	struct text message = { 0 };
	json_t *difference;
	size_t i;

	if (outcome != CHANGE_APPLIED) {
		call_refuse(change->call, "%s", change->why.text);
		return;
	}
	text_add(&message, "%s", lead);
	json_array_foreach(change->differences, i, difference) {
		const char *path, *old, *new;
		if (json_unpack(difference, "{ss ss ss}", "path", &path, "old", &old, "new",
		                &new) == 0)
			text_add(&message, "%s%s: %s -> %s", message.length ? "\n" : "", path, old,
			         new);
	}
	if (message.length == 0)
		text_add(&message, "No value changed.");
	if (change->advice.length > 0)
		text_add(&message, "\n%s", change->advice.data);

	json_t *differences = change->differences ? json_incref(change->differences) : json_array();
	call_done(change->call, json_pack("{so}", "changes", differences), "%s",
	          text_string(&message));
	text_clear(&message);
}
