#include "matching.h"

#include <string.h>

enum likeness { SAME_NAME = 1, SAME_PLACE = 2 };

static unsigned likeness_of(const struct label *a, const struct label *b)
{
	return (strcasecmp(a->name, b->name) == 0 ? SAME_NAME : 0) |
	       (*a->place && strcmp(a->place, b->place) == 0 ? SAME_PLACE : 0);
}

static void match(const struct labels *new, const struct labels *old, enum likeness stronger,
                  int found[MAX_ENTRIES])
{
	const unsigned both = SAME_NAME | SAME_PLACE, order[] = { both, stronger, both ^ stronger };
	bool taken[MAX_LABELS] = { false };

	for (int i = 0; i < new->count; i++)
		found[i] = NONE;
	for (const unsigned *wanted = order; wanted < order + ARRAY_SIZE(order); wanted++) {
		for (int i = 0; i < new->count; i++) {
			for (int k = 0; k < old->count && found[i] == NONE; k++) {
				if (taken[k] ||
				    likeness_of(&new->items[i], &old->items[k]) != *wanted)
					continue;
				found[i] = k;
				taken[k] = true;
			}
		}
	}
}

void labels_match(const struct labels *new, const struct labels *old, int found[MAX_ENTRIES])
{
	match(new, old, SAME_PLACE, found);
}

void labels_match_names_first(const struct labels *new, const struct labels *old,
                              int found[MAX_ENTRIES])
{
	match(new, old, SAME_NAME, found);
}
