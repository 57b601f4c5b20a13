/*
 * What one kind of file may hold. aquad.conf and bridge.conf differ only in their tables: `conf` is
 * the struct that those describe.
 */
#pragma once

#include <libconfig.h>

#include "values/value.h"

struct schema {
	const struct section_table *const *tables; /* the top level first */
	int count;
	const char *manual; /* the page that lists the keys */
};

/* The section with this name, or the top level. */
int schema_find(const struct schema *schema, const char *name);

/* Refuses a key that the section lacks. Returns the row that was probably meant, or NONE. */
int schema_refuse_key(const struct schema *schema, int section, const char *key,
                      struct refusal *why);

struct conf_entry *schema_entry(const struct schema *schema, void *conf, int section, int index);

/* Adds an entry with every key at its default. An unnamed section has its one entry set so. */
int schema_add(const struct schema *schema, void *conf, int section, const char *name);

/* Gives every unnamed section of a zeroed config its defaults. */
void schema_start(const struct schema *schema, void *conf);

/* An empty text puts the key back to its default. `line` is 0 for a change at run time. */
bool schema_assign(const struct schema *schema, void *conf, struct setting setting,
                   const char *text, int line, struct refusal *why);

/* What the document says, over a config that has just been started. */
void schema_load(const struct schema *schema, void *conf, const config_t *document,
                 const char *file, struct report *report);

/* Adds every section and key in scdoc's markup. */
void schema_document(const struct schema *schema, struct text *text);
