/* Sorts out run-time settings that cannot stand beside a config file. */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

static bool fits(const struct conf_file *file, const struct overrides *overrides)
{
	struct report report = { 0 };
	struct conf *conf = conf_file_resolve(file, overrides, &report);
	bool resolved = conf != NULL;

	free(conf);
	report_clear(&report);
	return resolved;
}

/* Adds those at or under `prefix` to `kept`, if they fit together. */
static bool try_prefix(const struct conf_file *file, const struct overrides *all,
                       const char *prefix, struct overrides *kept)
{
	struct overrides trial = { 0 };
	bool fitting = overrides_copy(&trial, kept) == 0;

	for (size_t i = 0; i < all->count; i++) {
		const struct override *item = &all->items[i];

		if (setting_path_under(item->path, prefix))
			fitting &= overrides_put(&trial, item->path, item->value, item->base) == 0;
	}
	fitting = fitting && fits(file, &trial);
	overrides_clear(fitting ? kept : &trial);
	if (fitting)
		*kept = trial;
	return fitting;
}

/* The keys of one entry, such as a relay's two set points, may fit only together. */
static bool try_key(const struct conf_file *file, const struct overrides *all, const char *path,
                    enum conflict_grain grain, struct overrides *kept)
{
	const char *dot = strrchr(path, '.');
	char entry[SETTING_PATH_SIZE];

	copy_text(entry, dot ? (size_t)(dot - path) + 1 : sizeof(entry), path);
	return try_prefix(file, all, entry, kept) ||
	       (grain == CONFLICT_BY_KEY && try_prefix(file, all, path, kept));
}

void change_drop_conflicts(struct change *change, enum conflict_grain grain,
                           void (*dropped)(struct change *change, const struct override *override))
{
	const struct conf_file *file = change->file ? change->file : change->pipeline->file;
	struct overrides *all = &change->draft.overrides;
	struct overrides kept = { 0 };

	if (all->count == 0 || fits(file, all))
		return;
	for (bool growing = true; growing;) {
		growing = false;
		for (size_t i = 0; i < all->count; i++)
			if (!overrides_find(&kept, all->items[i].path))
				growing |= try_key(file, all, all->items[i].path, grain, &kept);
	}
	for (size_t i = all->count; i-- > 0;) {
		if (overrides_find(&kept, all->items[i].path))
			continue;
		dropped(change, &all->items[i]);
		overrides_remove(all, all->items[i].path);
	}
	overrides_clear(&kept);
}
