/* What the files of this folder share. */
#pragma once

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/change/change.h"

struct step_watch;

struct pipeline {
	sd_event *event_loop;
	struct pipeline_host host;
	bool stopping;

	char conf_path[PATH_SIZE];
	struct conf_file *file;
	struct conf *running; /* with the overrides, resolved */
	struct text warnings; /* about `running` */
	unsigned reloads;
	bool reload_refused;

	char state_dir[DEVICE_SIZE];
	int state_lock;
	struct state saved;
	struct state_damage damage;
	int save_error; /* of the last save: 0 or a negative errno */

	struct change *changes; /* the first is under way */
	int change_count;
	bool changing;

	bool saving_latches;
	int64_t latch_retry_us;

	struct step_watch *watches;
	sd_event_source *follow_up; /* runs what pipeline_follow_up() found, outside the step */
};

/* Puts a saved change in force. Afterwards the change holds what it replaced. */
enum change_outcome change_apply(struct change *change);

/* Publishes each setting that the change moved, and fills in `differences`. */
void differences_find(struct change *change, const struct conf *old);
void differences_free(struct difference *differences);

/* The config file, if it is valid by itself; else NULL, after logging all that is wrong. */
struct conf_file *reload_read(const struct pipeline *pipeline);

/* Takes over `file`. NULL has the file read when its turn comes. */
void reload_submit(struct pipeline *pipeline, struct conf_file *file);

bool latches_need_saving(const struct pipeline *pipeline);

bool calibration_runs_need_attention(const struct pipeline *pipeline);
void calibration_runs_attend(struct pipeline *pipeline);
