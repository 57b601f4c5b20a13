/* Where a section's entries lie in a config. The values that name an entry need only this. */
#pragma once

#include "aquad/config/setting.h"

struct section_table {
	struct section_info info;
	const char *noun; /* for one entry */
	const struct setting_info *keys;
	int key_count;
	size_t offset; /* of the first entry in the config */
	size_t entry_size;
	size_t count_offset; /* of a named section's count */
};

int section_count(const struct section_table *table, const void *conf);

/* The row of a key, or NONE. */
int section_row(const struct section_table *table, const char *key);

/* Of the entry in the config. */
size_t section_offset(const struct section_table *table, int index);

/* NULL past the last. */
const struct conf_entry *section_entry(const struct section_table *table, const void *conf,
                                       int index);

/* The index of the named entry, or NONE. */
int section_index(const struct section_table *table, const void *conf, const char *name);

/* The same, with a refusal that suggests the nearest name. */
int section_lookup(const struct section_table *table, const void *conf, const char *name,
                   struct refusal *why);
