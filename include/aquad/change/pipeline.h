/*
 * change/ checks, saves, applies and logs every change to settings and stored state.
 * The pipeline owns the running config and the stored state, from start to stop.
 */
#pragma once

#include "aquad/base/worker.h"
#include "aquad/change/conf_file.h"
#include "aquad/events/events.h"
#include "aquad/store/state.h"

struct pipeline;

/* What the program lends it. */
struct pipeline_host {
	struct analyzer *analyzer;
	struct worker *worker;
	struct sensors *sensors; /* for a step that a board must take */
	const struct events *events;
	bool fallback; /* a start with a bad config file runs on the last good one */
	void *userdata;

	/* Everything but the analyzer takes up `conf`, which lasts until the next call. */
	int (*configure)(void *userdata, const struct conf *conf);

	/* Reports what the hardware cannot do of a change at run time. May be NULL. */
	void (*check)(void *userdata, const struct conf *conf, struct report *report);

	/* Steps the analyzer, drives the hardware, and calls pipeline_follow_up(). */
	void (*step)(void *userdata);

	/* A reading of the config file is over: applied or refused. */
	void (*loaded)(void *userdata);
};

/* Copies `host`, and reads nothing yet. NULL only when out of memory. */
struct pipeline *pipeline_new(sd_event *event_loop, const struct pipeline_host *host);

/*
 * Reads the config and the stored state, and applies nothing. Logs what goes wrong. Returns 0,
 * -EINVAL for what only a person can mend, or another negative errno.
 */
int pipeline_load(struct pipeline *pipeline, const char *conf_path);

/* Applies what was loaded, and may wait for the disk. Returns 0 or a negative errno. */
int pipeline_start(struct pipeline *pipeline);

/* Reads the config file again, after the changes that are waiting. */
void pipeline_reload(struct pipeline *pipeline);

/* Finishes what is being saved, and refuses every change from then on. */
void pipeline_stop(struct pipeline *pipeline);

/* It has been stopped, and the sensors have been freed. Takes NULL. */
void pipeline_free(struct pipeline *pipeline);

/* Has the host step the analyzer, so that a command has taken effect on return. */
void pipeline_step(struct pipeline *pipeline);

/*
 * After each step of the analyzer: there may be something to retain, or a calibration step ended.
 */
void pipeline_follow_up(struct pipeline *pipeline);

/* The running config, once started. It lasts until the next change. */
const struct conf *pipeline_conf(const struct pipeline *pipeline);

/* What that was made from, once loaded. It lasts until the next reload. */
const struct conf_file *pipeline_file(const struct pipeline *pipeline);

/* The calibrations and settings on disk. Its contents last until the next change. */
const struct state *pipeline_saved(const struct pipeline *pipeline);

/* Counts readings of the file. An index from before one may mean another entry. */
unsigned pipeline_reloads(const struct pipeline *pipeline);

/* Whether it now refuses every change. */
bool pipeline_is_stopping(const struct pipeline *pipeline);

/* Whether stored state was found damaged, and nobody has acknowledged that. */
bool pipeline_has_damage(const struct pipeline *pipeline);

/* A bit for each enabled one, since calibration was lost. */
uint32_t pipeline_channels_on_factory_values(const struct pipeline *pipeline);

/* Whether the config file is refused, and the last good one runs in its place. */
bool pipeline_is_on_fallback(const struct pipeline *pipeline);

/* Reports each trouble with the stored state or the config file. Only from the analyzer's
 * `find_troubles`. */
void pipeline_find_troubles(const struct pipeline *pipeline);

/* Adds a line for each of those. */
void pipeline_add_notices(const struct pipeline *pipeline, struct text *notices);
