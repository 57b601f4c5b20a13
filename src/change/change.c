#include "aquad/change/change.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

void *change_new(struct control *control, const struct change_kind *kind, const char *door,
                 size_t size)
{
	struct change *change = calloc(1, size);

	if (change) {
		change->kind = kind;
		change->control = control;
		copy_text(change->door.name, sizeof(change->door.name), door);
	}
	return change;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	change->kind->finish(change, outcome);
	state_clear(&change->draft);
	free(change->file);
	free(change->running);
	text_clear(&change->warnings);
	text_clear(&change->advice);
	json_decref(change->differences);
	free(change);
}

struct conf *change_resolve(const struct control *control, const struct conf *file,
                            const struct overrides *overrides, struct report *report)
{
	struct conf *conf = malloc(sizeof(*conf));

	if (!conf) {
		report_error(report, (struct place){ 0 }, "Out of memory.");
		return NULL;
	}
	*conf = *file;
	overrides_apply(overrides, conf, report);
	control->host.check(control->host.userdata, conf, report);
	if (report->error_count == 0)
		return conf;
	free(conf);
	return NULL;
}

/* Someone who changes a setting has no use for the file and line of the one that it upsets. */
static void add_without_places(struct text *text, const char *lines, const char *file,
                               const char *known)
{
	while (*lines) {
		size_t length = strcspn(lines, "\n");
		const char *words = lines;
		if (*file && strncmp(lines, file, strlen(file)) == 0) {
			words += strlen(file);
			words += strspn(words, ":0123456789");
			words += strspn(words, " ");
		}

		size_t kept = length - (size_t)(words - lines);
		if (!memmem(known, strlen(known), words, kept))
			text_add(text, "%s%.*s", text->length ? "\n" : "", (int)kept, words);
		lines += length + (lines[length] == '\n');
	}
}

static bool check(struct change *change)
{
	struct control *control = change->control;
	const struct conf *file = change->file ? change->file : control->file;
	struct report report = { 0 };
	struct text errors = { 0 };

	if (!overrides_equal(&change->draft.overrides, &control->saved.overrides))
		change->parts |= STATE_SETTINGS;
	if (!change->file && !(change->parts & STATE_SETTINGS))
		return true;

	change->running = change_resolve(control, file, &change->draft.overrides, &report);
	text_add(&change->warnings, "%s", text_string(&report.warnings));
	add_without_places(&change->advice, text_string(&report.warnings), file->file,
	                   text_string(&control->warnings));
	add_without_places(&errors, text_string(&report.errors), file->file, "");
	refuse(&change->why, "%s", text_string(&errors));
	text_clear(&errors);
	report_clear(&report);
	return change->running != NULL;
}

static int run_conf(struct control *control, const struct conf *conf, bool first)
{
	struct analyzer_settings *settings = malloc(sizeof(*settings));
	int r = -ENOMEM;

	if (settings) {
		conf_analyzer_settings(conf, settings);
		r = analyzer_configure(control->host.analyzer, settings, clock_now_us());
	}
	free(settings);
	if (r == 0 && first)
		latches_restore(control);
	return r < 0 ? r : control->host.apply(control->host.userdata, conf);
}

static int run_book(struct control *control)
{
	struct calibration_book book = { 0 };
	int r = calibration_book_copy(&book, &control->saved.book);

	if (r == 0)
		analyzer_take_book(control->host.analyzer, &book, clock_now_us());
	calibration_book_clear(&book);
	return r;
}

static void swap_confs(struct conf **a, struct conf **b)
{
	struct conf *was_a = *a;

	*a = *b;
	*b = was_a;
}

/* Afterwards the change holds what it replaced. */
static int take_effect(struct change *change)
{
	struct control *control = change->control;
	bool first = !control->running;
	int r = 0;

	if (change->save_error < 0)
		change->parts &= ~(unsigned)STATE_LATCHES;
	state_swap(&control->saved, &change->draft, change->parts);
	if (change->acknowledges)
		text_clear(&control->damage.notes);
	analyzer_set_state_damage(control->host.analyzer, control->damage.notes.length > 0);
	if (first || (change->parts & STATE_CALIBRATION))
		r = run_book(control);
	if (r < 0 || !change->running)
		return r;

	if (change->file) {
		swap_confs(&control->file, &change->file);
		control->reloads++;
	}
	swap_confs(&control->running, &change->running);
	text_clear(&control->warnings);
	text_add(&control->warnings, "%s", text_string(&change->warnings));
	return run_conf(control, control->running, first);
}

static enum change_outcome apply(struct change *change)
{
	struct control *control = change->control;
	int r = take_effect(change);

	/* Half a config is no way to run a plant, and a restart finds the whole one on disk. */
	if (r < 0) {
		log_error("Cannot apply the settings: %s", strerror(-r));
		refuse(&change->why, "It is saved, but aquad must restart: %s.", strerror(-r));
		control->stopping = true;
		sd_event_exit(control->event_loop, EXIT_FAILURE);
		return CHANGE_FAILED;
	}
	control_step(control);
	if (change->running)
		change_log_settings(change, change->running);
	return CHANGE_APPLIED;
}

static void end_first(struct control *control, enum change_outcome outcome)
{
	struct change *change = control->changes;

	control->changes = change->next;
	control->change_count--;
	finish(change, outcome);
}

/* `saved` is safe to read here: only the end of this very change alters it. */
static void save(struct job *job)
{
	struct change *change = (struct change *)job;

	change->save_error = change->acknowledges
	                             ? state_acknowledge(change->control->state_dir)
	                             : state_save(&change->draft, &change->control->saved,
	                                          change->parts, change->control->state_dir);
}

static void note_save(struct change *change)
{
	struct control *control = change->control;
	char text[SENTENCE_SIZE];

	snprintf(text, sizeof(text), "cannot save in %s: %s", control->state_dir,
	         strerror(-change->save_error));
	if (change->save_error < 0 && change->save_error != control->save_error)
		control_event(control, EVENT_STORAGE, "state", text);
	if (change->save_error == 0 && control->save_error < 0)
		control_event(control, EVENT_RECOVERY, "state", "saving works again");
	control->save_error = change->save_error;
	if (change->save_error < 0)
		refuse(&change->why,
		       "Nothing was changed, since aquad %s. Free some space or mend the disk, and "
		       "try "
		       "again.",
		       text);
}

static void run_queue(struct control *control);

static void saved(struct job *job)
{
	struct change *change = (struct change *)job;
	struct control *control = change->control;

	note_save(change);
	end_first(control, change->save_error == 0 || change->kind->unstoppable ? apply(change)
	                                                                        : CHANGE_FAILED);
	run_queue(control);
}

static bool draft(struct change *change)
{
	if (overrides_copy(&change->draft.overrides, &change->control->saved.overrides) < 0)
		return refuse(&change->why, "Out of memory.");
	return change->kind->prepare(change) && check(change);
}

/* Ends changes until one has to wait for the disk. */
static void run_queue(struct control *control)
{
	control->changing = true;
	while (control->changes) {
		struct change *change = control->changes;
		if (!draft(change)) {
			end_first(control, CHANGE_REFUSED);
		} else if (!change->parts && !change->acknowledges) {
			end_first(control, apply(change));
		} else {
			change->job = (struct job){ save, saved };
			worker_submit(control->host.worker, &change->job);
			return;
		}
	}
	control->changing = false;
}

void change_submit(struct change *change)
{
	struct control *control = change->control;
	struct change **last = &control->changes;

	if (control->stopping ||
	    (control->change_count >= MAX_WAITING_CHANGES && !change->kind->unstoppable)) {
		refuse(&change->why, "Nothing was changed: %s. Try again in a moment.",
		       control->stopping ? "aquad is stopping"
		                         : "32 changes are already waiting for the disk");
		finish(change, CHANGE_FAILED);
		return;
	}
	while (*last)
		last = &(*last)->next;
	*last = change;
	control->change_count++;
	if (!control->changing)
		run_queue(control);
}

void change_for_call(struct call *call, const struct change_kind *kind)
{
	struct change *change = change_new(call->control, kind, call->door.name, sizeof(*change));

	if (!change) {
		call_reply(call, NULL);
		return;
	}
	change->call = call;
	change_submit(change);
}
