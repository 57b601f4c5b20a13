/* Reading the config file: at the start, and again on SIGHUP. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "internal.h"

#define DOOR "the config file"

static struct conf_file *read_valid(const char *path, struct refusal *first_error)
{
	struct report report = { 0 };
	struct conf_file *file = conf_file_read(path, &report);

	if (file)
		free(conf_file_resolve(file, &(struct overrides){ 0 }, &report));
	else
		report_error(&report, (struct place){ 0 }, "Cannot read the config: out of memory");
	if (report.error_count > 0) {
		const char *errors = text_string(&report.errors);

		refuse(first_error, "%.*s", (int)strcspn(errors, "\n"), errors);
		report_log(&report);
		conf_file_free(file);
		file = NULL;
	}
	report_clear(&report);
	return file;
}

struct conf_file *reload_read(struct pipeline *pipeline)
{
	last_good_free(pipeline->last_good);
	pipeline->last_good = last_good_take(pipeline->conf_path);
	return read_valid(pipeline->conf_path, &pipeline->conf_error);
}

struct conf_file *reload_read_last_good(struct pipeline *pipeline)
{
	char path[PATH_SIZE];
	struct refusal ignored;

	last_good_path(pipeline->conf_path, path);
	if (access(path, F_OK) < 0) {
		log_error("There is no last good config to fall back on: %s: %s", path,
		          strerror(errno));
		return NULL;
	}

	struct conf_file *file = read_valid(path, &ignored);
	if (!file)
		return NULL;
	/* Advice to edit the file must not point at the copy. */
	copy_text(file->conf.file, sizeof(file->conf.file), pipeline->conf_path);
	pipeline->on_fallback = true;
	return file;
}

static void keep_until_restart(const char *key, char *now, const char *was, size_t size)
{
	if (strcmp(now, was) != 0)
		log_warning("%s stays %s until aquad is restarted", key, was);
	copy_text(now, size, was);
}

static void report_lapse(struct change *change, const char *path, const char *reason)
{
	events_report(change->pipeline->host.events, DOOR, EVENT_SETTING, path,
	              "the value set at run time has lapsed: %s", reason);
}

static void drop_lapsed(struct change *change)
{
	struct overrides *overrides = &change->draft.overrides;

	for (size_t i = overrides->count; i-- > 0;) {
		const char *reason = override_lapsed(&overrides->items[i], &change->file->conf);
		if (!reason)
			continue;
		report_lapse(change, overrides->items[i].path, reason);
		overrides_remove(overrides, overrides->items[i].path);
	}
}

static void report_conflict(struct change *change, const struct override *override)
{
	report_lapse(change, override->path, "it conflicts with the edited file");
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
		if (conf_given(&top->entry, "monitor_socket") ||
		    conf_given(&was->entry, "monitor_socket"))
			keep_until_restart("monitor_socket", top->monitor_socket,
			                   was->monitor_socket, sizeof(top->monitor_socket));
	}
	drop_lapsed(change);
	/* The edit is the later change, so it wins over what cannot stand beside it. */
	change_drop_conflicts(change, CONFLICT_BY_ENTRY, report_conflict);
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct pipeline *pipeline = change->pipeline;

	pipeline->reload_refused = outcome != CHANGE_APPLIED;
	if (pipeline->reload_refused || pipeline->on_fallback)
		last_good_free(pipeline->last_good);
	else
		last_good_store(pipeline, pipeline->last_good);
	pipeline->last_good = NULL;

	if (pipeline->reload_refused) {
		log_error("%s is refused%s%s; the old settings run on", pipeline->conf_path,
		          *change->why.text ? ": " : "", change->why.text);
	} else {
		report_log(&(struct report){ .warnings = pipeline->warnings });
		if (pipeline->reloads > 1)
			log_notice("Reloaded %s", pipeline->conf_path);
	}
	/* The start has more to do before it is over. */
	if (!pipeline->started)
		return;
	pipeline_step(pipeline);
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
