/* Puts the config and the stored state in force: in the analyzer, and through the host. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

void pipeline_step(struct pipeline *pipeline)
{
	pipeline->host.step(pipeline->host.userdata);
}

/* From here on the analyzer has the only true copy. */
static int recall(struct pipeline *pipeline)
{
	int r = analyzer_recall(pipeline->host.analyzer, &pipeline->saved.retained, clock_now_us(),
	                        clock_wall_us() / US_PER_S);

	retained_clear(&pipeline->saved.retained);
	return r;
}

static int run_conf(struct pipeline *pipeline, const struct conf *conf, bool first)
{
	struct analyzer_settings *settings = malloc(sizeof(*settings));
	int r = -ENOMEM;

	if (settings && (!first || recall(pipeline) == 0)) {
		conf_analyzer_settings(conf, settings);
		r = analyzer_configure(pipeline->host.analyzer, settings, clock_now_us());
	}
	free(settings);
	if (r == 0 && first && (pipeline->damage.lost & STATE_RETAINED))
		analyzer_latch_unknown_counts(pipeline->host.analyzer, true);
	return r < 0 ? r : pipeline->host.configure(pipeline->host.userdata, conf);
}

static int run_book(struct pipeline *pipeline)
{
	struct calibration_book book = { 0 };
	int r = calibration_book_copy(&book, &pipeline->saved.book);

	if (r == 0)
		analyzer_take_book(pipeline->host.analyzer, &book, clock_now_us());
	calibration_book_clear(&book);
	return r;
}

static int take_effect(struct change *change)
{
	struct pipeline *pipeline = change->pipeline;
	bool first = !pipeline->running;
	int r = 0;

	state_swap(&pipeline->saved, &change->draft, change->parts);
	if (change->file && !first)
		pipeline->on_fallback = false;
	pipeline_tell_troubles(pipeline);
	if (first || (change->parts & STATE_CALIBRATION))
		r = run_book(pipeline);
	if (r < 0 || !change->running)
		return r;

	if (change->file) {
		struct conf_file *old_file = pipeline->file;
		pipeline->file = change->file;
		change->file = old_file;
		pipeline->reloads++;
	}
	struct conf *old = pipeline->running;
	pipeline->running = change->running;
	change->running = old;
	text_clear(&pipeline->warnings);
	text_add(&pipeline->warnings, "%s", text_string(&change->warnings));
	return run_conf(pipeline, pipeline->running, first);
}

enum change_outcome change_apply(struct change *change)
{
	struct pipeline *pipeline = change->pipeline;
	int r = take_effect(change);

	/* Half a config is no way to run a plant, and a restart finds the whole one on disk. */
	if (r < 0) {
		log_error("Cannot apply the settings: %s", strerror(-r));
		refuse(&change->why, "It is saved, but aquad must restart: %s.", strerror(-r));
		pipeline->stopping = pipeline->failed = true;
		sd_event_exit(pipeline->event_loop, EXIT_FAILURE);
		return CHANGE_FAILED;
	}
	pipeline_step(pipeline);
	if (change->running)
		differences_find(change, change->running);
	return CHANGE_APPLIED;
}
