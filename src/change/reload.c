/* Reading the config file: at the start, and again on SIGHUP. */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define DOOR "the config file"

struct conf_file *reload_read(const struct pipeline *pipeline)
{
	struct report report = { 0 };
	struct conf_file *file = conf_file_read(pipeline->conf_path, &report);

	if (file)
		free(conf_file_resolve(file, &(struct overrides){ 0 }, &report));
	else
		report_error(&report, (struct place){ 0 }, "Cannot read the config: out of memory");
	if (report.error_count > 0) {
		report_log(&report);
		conf_file_free(file);
		file = NULL;
	}
	report_clear(&report);
	return file;
}

static void keep_until_restart(const char *key, char *now, const char *was, size_t size)
{
	if (strcmp(now, was) != 0)
		log_warning("%s stays %s until aquad is restarted", key, was);
	copy_text(now, size, was);
}

static void drop(struct change *change, size_t index, const char *reason)
{
	char path[SETTING_PATH_SIZE];

	copy_text(path, sizeof(path), change->draft.overrides.items[index].path);
	events_report(change->pipeline->host.events, DOOR, EVENT_SETTING, path,
	              "the value set at run time has lapsed: %s", reason);
	overrides_remove(&change->draft.overrides, path);
}

static void drop_lapsed(struct change *change)
{
	for (size_t i = change->draft.overrides.count; i-- > 0;) {
		const char *reason =
			override_lapsed(&change->draft.overrides.items[i], &change->file->conf);
		if (reason)
			drop(change, i, reason);
	}
}

static bool fits(const struct change *change, const struct overrides *overrides)
{
	struct report report = { 0 };
	struct conf *conf = conf_file_resolve(change->file, overrides, &report);
	bool resolved = conf != NULL;

	free(conf);
	report_clear(&report);
	return resolved;
}

/* The keys of one entry, such as a relay's two set points, stand or fall together. */
static bool try_entry(const struct change *change, const char *path, struct overrides *kept)
{
	const struct overrides *all = &change->draft.overrides;
	const char *dot = strrchr(path, '.');
	char entry[SETTING_PATH_SIZE];

	copy_text(entry, dot ? (size_t)(dot - path) + 1 : sizeof(entry), path);
	for (const struct override *o = all->items; o < all->items + all->count; o++)
		if (setting_path_under(o->path, entry))
			overrides_put(kept, o->path, o->value, o->base);
	if (fits(change, kept))
		return true;
	overrides_remove(kept, entry);
	return false;
}

/* The edit is the later change, so it wins over run-time values that cannot stand beside it. */
static void drop_conflicts(struct change *change)
{
	struct overrides *all = &change->draft.overrides;
	struct overrides kept = { 0 };

	if (all->count == 0 || fits(change, all))
		return;
	for (bool growing = true; growing;) {
		growing = false;
		for (size_t i = 0; i < all->count; i++)
			if (!overrides_find(&kept, all->items[i].path))
				growing |= try_entry(change, all->items[i].path, &kept);
	}
	for (size_t i = all->count; i-- > 0;)
		if (!overrides_find(&kept, all->items[i].path))
			drop(change, i, "it conflicts with the edited file");
	overrides_clear(&kept);
}

static bool prepare(struct change *change)
{
	struct pipeline *pipeline = change->pipeline;

	if (pipeline->running) {
		const struct conf_top *was = &pipeline->running->top;
		change->file = reload_read(pipeline);
		if (!change->file)
			return false;

		struct conf_top *top = &change->file->conf.top;
		keep_until_restart("state_dir", top->state_dir, was->state_dir,
		                   sizeof(top->state_dir));
		keep_until_restart("control_socket", top->control_socket, was->control_socket,
		                   sizeof(top->control_socket));
	}
	drop_lapsed(change);
	drop_conflicts(change);
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct pipeline *pipeline = change->pipeline;

	pipeline->reload_refused = outcome != CHANGE_APPLIED;
	if (pipeline->reload_refused) {
		log_error("%s is refused%s%s; the old settings run on", pipeline->conf_path,
		          *change->why.text ? ": " : "", change->why.text);
	} else {
		report_log(&(struct report){ .warnings = pipeline->warnings });
		if (pipeline->reloads > 1)
			log_notice("Reloaded %s", pipeline->conf_path);
	}
	pipeline->host.loaded(pipeline->host.userdata);
}

void reload_submit(struct pipeline *pipeline, struct conf_file *file)
{
	static const struct change_kind kind = { prepare, finish, .unstoppable = true };
	struct change *change = change_new(pipeline, &kind, DOOR, sizeof(*change));

	if (!change) {
		log_error("Cannot load the config: out of memory");
		conf_file_free(file);
		return;
	}
	change->file = file;
	change_submit(change);
}

void pipeline_reload(struct pipeline *pipeline)
{
	reload_submit(pipeline, NULL);
}
