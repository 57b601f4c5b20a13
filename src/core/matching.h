/* Knows equipment again in a new config: by where it is wired, or else by its name. */
#pragma once

#include "aquad/core/retained.h"

#define MAX_LABELS (MAX_ENTRIES + MAX_RETAINED)

struct labels {
	int count;
	struct label {
		const char *name;
		const char *place; /* empty for none */
	} items[MAX_LABELS];
};

/*
 * `found[i]` becomes the index in `old` of what `new` has at i, or NONE. No index is given twice.
 */
void labels_match(const struct labels *new, const struct labels *old, int found[MAX_ENTRIES]);

/* The same where a name counts for more than a place, which several may share. */
void labels_match_names_first(const struct labels *new, const struct labels *old,
                              int found[MAX_ENTRIES]);
