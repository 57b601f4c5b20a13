/* The checks that the rules of several sections share. */
#include <string.h>

#include "rules.h"

bool any_refused(const struct conf_entry *entry, const char *const *keys)
{
	for (; *keys; keys++)
		if (entry->refused & entry_key_bit(entry, *keys))
			return true;
	return false;
}

bool any_set_at_run_time(const struct conf_entry *entry, const char *const *keys)
{
	for (; *keys; keys++)
		if (conf_given(entry, *keys) &&
		    entry->key_lines[key_find(entry->section, *keys)] == 0)
			return true;
	return false;
}

void review_require(struct review review, const char *const *keys, const char *reason)
{
	for (; *keys; keys++)
		if (!conf_given(review.entry, *keys))
			review_error(review, *keys, "missing; %s", reason);
}

static const struct setting_info *describe(const struct conf_entry *entry, const char *key)
{
	return setting_describe(entry->section, key_find(entry->section, key));
}

static const char *value_of(const struct conf_entry *entry, const struct setting_info *info)
{
	return (const char *)entry + info->offset;
}

static bool is_default(struct review review, const char *key)
{
	struct key_context context = key_context(review.conf, describe(review.entry, key));
	struct refusal why;
	union value fallback;

	value_parse(context, "", &fallback, &why);
	return memcmp(value_of(review.entry, context.info), &fallback, context.info->size) == 0;
}

void review_unused(struct review review, const char *const *keys, const char *reason)
{
	for (; *keys; keys++)
		if (conf_given(review.entry, *keys) && !is_default(review, *keys))
			review_warning(review, *keys, "has no effect %s", reason);
}

void review_unique(struct review review, int index, const char *key)
{
	const struct setting_info *info = describe(review.entry, key);
	const char *value = value_of(review.entry, info);
	const struct section_table *table = section_table(review.entry->section);

	for (int i = 0; i < index && value[0]; i++) {
		const struct conf_entry *other =
			conf_entry_at(review.conf, review.entry->section, i);
		if (strcmp(value_of(other, info), value) == 0) {
			review_error(review, key,
			             "\"%s\" is already used by %s.%s; give each %s its own", value,
			             table->info.name, other->name, table->noun);
			return;
		}
	}
}
