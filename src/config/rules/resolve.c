#include <string.h>

#include "rules.h"

bool any_refused(const struct conf_entry *entry, const char *const *keys)
{
	for (; *keys; keys++)
		if (entry->refused & key_bit(entry->section, *keys))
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
	struct key_context context = { review.conf, describe(review.entry, key) };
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

static void check_required(struct conf *conf, enum section section, int index,
                           struct report *report)
{
	const struct section_table *table = section_table(section);
	struct review review = { conf, conf_entry_at(conf, section, index), report };

	for (int row = 0; row < table->key_count; row++) {
		const struct setting_info *info = &table->keys[row];
		struct text range = { 0 };

		if (!info->required || conf_given(review.entry, info->key))
			continue;
		value_add_range(info, &range);
		review_error(review, info->key, "missing; every %s needs it%s%s", table->noun,
		             range.length ? ": " : "", text_string(&range));
		text_clear(&range);
		conf_entry_edit(conf, section, index)->refused |= key_bit(section, info->key);
	}
}

void conf_resolve(struct conf *conf, struct report *report)
{
	/* Units come before relays, outputs and ports, which depend on what the units take. */
	static const struct {
		enum section section;
		void (*resolve)(struct conf *conf, int index, struct report *report);
	} order[] = {
		{ SECTION_BUSES, resolve_bus },         { SECTION_CHANNELS, resolve_channel },
		{ SECTION_UNITS, resolve_unit },        { SECTION_RELAYS, resolve_relay },
		{ SECTION_CLEANING, resolve_cleaning }, { SECTION_OUTPUTS, resolve_output },
		{ SECTION_PORTS, resolve_port },        { SECTION_WEB, resolve_web },
	};

	for (size_t step = 0; step < ARRAY_SIZE(order); step++) {
		for (int i = 0; i < conf_count(conf, order[step].section); i++) {
			check_required(conf, order[step].section, i, report);
			order[step].resolve(conf, i, report);
		}
	}
}
