/* Takes each entry of a config through the rules of its section. */
#include "rules.h"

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
		{ SECTION_ALARMS, resolve_alarm },
	};

	for (size_t step = 0; step < ARRAY_SIZE(order); step++) {
		for (int i = 0; i < conf_count(conf, order[step].section); i++) {
			check_required(conf, order[step].section, i, report);
			order[step].resolve(conf, i, report);
		}
	}
}
