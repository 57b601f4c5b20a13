#include "section.h"

#include <strings.h>

#include "aquad/config/encoding.h"

int section_count(const struct section_table *table, const void *conf)
{
	const void *count = (const char *)conf + table->count_offset;
	return table->info.named ? *(const int *)count : 1;
}

int section_row(const struct section_table *table, const char *key)
{
	for (int row = 0; row < table->key_count; row++)
		if (strcasecmp(table->keys[row].key, key) == 0)
			return row;
	return NONE;
}

size_t section_offset(const struct section_table *table, int index)
{
	return table->offset + (size_t)index * table->entry_size;
}

const struct conf_entry *section_entry(const struct section_table *table, const void *conf,
                                       int index)
{
	if (index < 0 || index >= section_count(table, conf))
		return NULL;
	return (const void *)((const char *)conf + section_offset(table, index));
}

int section_index(const struct section_table *table, const void *conf, const char *name)
{
	const struct conf_entry *entry;

	for (int i = 0; (entry = section_entry(table, conf, i)); i++)
		if (strcasecmp(entry->name, name) == 0)
			return i;
	return NONE;
}

int section_lookup(const struct section_table *table, const void *conf, const char *name,
                   struct refusal *why)
{
	struct suggestion suggestion = { name };
	int index = section_index(table, conf, name);

	if (index != NONE)
		return index;
	for (int i = 0; i < section_count(table, conf); i++)
		suggestion_consider(&suggestion, section_entry(table, conf, i)->name);

	if (suggestion.best)
		refuse(why, "there is no %s \"%s\"; did you mean \"%s\"?", table->noun,
		       excerpt(name).text, suggestion.best);
	else
		refuse(why, "there is no %s \"%s\"; use the name of an entry in %s", table->noun,
		       excerpt(name).text, table->info.name);
	return NONE;
}
