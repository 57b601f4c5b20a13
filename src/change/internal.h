/* What the files of this folder share. */
#pragma once

#include "aquad/base/clock.h"
#include "aquad/base/log.h"
#include "aquad/change/change.h"

struct last_good;
struct outage_watch;
struct retention;
struct step_watch;

struct pipeline {
	sd_event *event_loop;
	struct pipeline_host host;
	bool started;
	bool stopping;
	bool failed; /* it stops because it cannot go on, which the next start reports */

	char conf_path[PATH_SIZE];
	struct conf_file *file;
	struct conf *running; /* with the overrides, resolved */
	struct text warnings; /* about `running` */
	unsigned reloads;
	bool reload_refused;
	struct refusal conf_error; /* the first of the file that was last refused */
	bool on_fallback;
	struct last_good *last_good; /* of the file that is being loaded */

	char state_dir[DEVICE_SIZE];
	int state_lock;
	struct state saved;
	struct state_damage damage;
	int save_error; /* of the last save: 0 or a negative errno */

	struct change *changes; /* the first is under way */
	int change_count;
	bool changing;

	struct retention *retention;
	struct outage_watch *outage_watch;
	struct step_watch *watches;
	sd_event_source *follow_up; /* runs what pipeline_follow_up() found, outside the step */
};

/* Puts a saved change in force. Afterwards the change holds what it replaced. */
enum change_outcome change_apply(struct change *change);

/* Publishes each setting that the change moved, and fills in `differences`. */
void differences_find(struct change *change, const struct conf *old);
void differences_free(struct difference *differences);

/* The config file, if it is valid by itself; else NULL, after logging all that is wrong. */
struct conf_file *reload_read(struct pipeline *pipeline);

/* The same for the copy of the last one that ran. */
struct conf_file *reload_read_last_good(struct pipeline *pipeline);

/* Takes over `file`. NULL has the file read when its turn comes. */
void reload_submit(struct pipeline *pipeline, struct conf_file *file);

/* Reads the config file and the descriptions beside it. NULL when out of memory. */
struct last_good *last_good_take(const char *conf_path);

/* Both take it over, and take NULL. */
void last_good_store(struct pipeline *pipeline, struct last_good *last_good);
void last_good_free(struct last_good *last_good);

/* Where the copy of this config file is, even if the file does not parse. */
void last_good_path(const char *conf_path, char path[PATH_SIZE]);

/* Converts what is in a unit that the draft changes. False refuses the change. */
bool unit_change_convert(struct change *change);

/* Drops the run-time `manual` of each loop that the draft puts back to auto. */
void manual_change_forget(struct change *change);

void pipeline_tell_troubles(const struct pipeline *pipeline);
void pipeline_report_troubles(const struct pipeline *pipeline);

/* `error` is 0 or a negative errno. */
void pipeline_note_save(struct pipeline *pipeline, int error);

struct retention *retention_new(struct pipeline *pipeline);
void retention_free(struct retention *retention);
bool retention_is_due(const struct retention *retention);
void retention_attend(struct retention *retention);

/* Both wait for the disk. */
void retention_start(struct retention *retention);
void retention_stop(struct retention *retention);

struct outage_watch *outage_watch_new(struct pipeline *pipeline);
void outage_watch_free(struct outage_watch *watch);

/* Both wait for the disk. `retained_wall_s` is the date of the last process's last save, or 0. */
void outage_watch_start(struct outage_watch *watch, int64_t retained_wall_s);
void outage_watch_stop(struct outage_watch *watch);

bool calibration_runs_need_attention(const struct pipeline *pipeline);
void calibration_runs_attend(struct pipeline *pipeline);
