/* The pipeline's life: start, stop, and following up on the analyzer's steps. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "internal.h"

static int follow_up(sd_event_source *source, void *userdata)
{
	struct pipeline *pipeline = userdata;

	retention_attend(pipeline->retention);
	calibration_runs_attend(pipeline);
	return 0;
}

void pipeline_follow_up(struct pipeline *pipeline)
{
	if (retention_is_due(pipeline->retention) || calibration_runs_need_attention(pipeline))
		sd_event_source_set_enabled(pipeline->follow_up, SD_EVENT_ONESHOT);
}

struct pipeline *pipeline_new(sd_event *event_loop, const struct pipeline_host *host)
{
	struct pipeline *pipeline = malloc(sizeof(*pipeline));

	if (!pipeline)
		return NULL;
	*pipeline = (struct pipeline){ event_loop, *host, .state_lock = -1 };
	pipeline->retention = retention_new(pipeline);
	pipeline->outage_watch = outage_watch_new(pipeline);
	if (!pipeline->retention || !pipeline->outage_watch ||
	    sd_event_add_defer(event_loop, &pipeline->follow_up, follow_up, pipeline) < 0) {
		pipeline_free(pipeline);
		return NULL;
	}
	return pipeline;
}

/* A folder that cannot be had stops saving, but not measuring. */
static int claim_state_dir(struct pipeline *pipeline)
{
	if (mkdir(pipeline->state_dir, 0750) < 0 && errno != EEXIST)
		log_warning("Cannot make state_dir %s: %s. No change can be saved.",
		            pipeline->state_dir, strerror(errno));
	pipeline->state_lock = open(pipeline->state_dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (pipeline->state_lock < 0 || flock(pipeline->state_lock, LOCK_EX | LOCK_NB) == 0 ||
	    errno != EWOULDBLOCK)
		return 0;
	log_error("Another aquad is using %s. Stop it, or give this one its own state_dir.",
	          pipeline->state_dir);
	return -EBUSY;
}

static int load_state(struct pipeline *pipeline)
{
	struct refusal why;
	int r = claim_state_dir(pipeline);

	if (r == 0 && !state_load(&pipeline->saved, pipeline->state_dir, &pipeline->damage, &why)) {
		log_error("%s aquad does not start without its stored state.", why.text);
		return -EINVAL;
	}
	return r;
}

int pipeline_load(struct pipeline *pipeline, const char *conf_path)
{
	copy_text(pipeline->conf_path, sizeof(pipeline->conf_path), conf_path);
	pipeline->file = reload_read(pipeline);
	if (!pipeline->file && pipeline->host.fallback)
		pipeline->file = reload_read_last_good(pipeline);
	if (!pipeline->file)
		return -EINVAL;
	copy_text(pipeline->state_dir, sizeof(pipeline->state_dir),
	          pipeline->file->conf.top.state_dir);
	return load_state(pipeline);
}

int pipeline_start(struct pipeline *pipeline)
{
	struct conf_file *file = pipeline->file;
	int64_t retained_wall_s = pipeline->saved.retained.wall_s;

	/* The first config comes into force as any later one does. */
	pipeline->file = NULL;
	reload_submit(pipeline, file);
	while (pipeline->changes)
		worker_drain(pipeline->host.worker);
	pipeline_report_troubles(pipeline);
	if (!pipeline->running || pipeline->stopping)
		return -ENOMEM;
	retention_start(pipeline->retention);
	outage_watch_start(pipeline->outage_watch, retained_wall_s);
	pipeline_step(pipeline);
	pipeline->started = true;
	pipeline->host.loaded(pipeline->host.userdata);
	return 0;
}

void pipeline_stop(struct pipeline *pipeline)
{
	pipeline->stopping = true;
	calibration_runs_attend(pipeline);
	retention_stop(pipeline->retention);
	worker_drain(pipeline->host.worker);
	outage_watch_stop(pipeline->outage_watch);
}

void pipeline_free(struct pipeline *pipeline)
{
	if (!pipeline)
		return;
	sd_event_source_disable_unref(pipeline->follow_up);
	retention_free(pipeline->retention);
	outage_watch_free(pipeline->outage_watch);
	last_good_free(pipeline->last_good);
	if (pipeline->state_lock >= 0)
		close(pipeline->state_lock);
	state_clear(&pipeline->saved);
	text_clear(&pipeline->damage.notes);
	text_clear(&pipeline->warnings);
	conf_file_free(pipeline->file);
	free(pipeline->running);
	free(pipeline);
}

const struct conf *pipeline_conf(const struct pipeline *pipeline)
{
	return pipeline->running;
}

const struct conf_file *pipeline_file(const struct pipeline *pipeline)
{
	return pipeline->file;
}

const struct state *pipeline_saved(const struct pipeline *pipeline)
{
	return &pipeline->saved;
}

unsigned pipeline_reloads(const struct pipeline *pipeline)
{
	return pipeline->reloads;
}

bool pipeline_is_stopping(const struct pipeline *pipeline)
{
	return pipeline->stopping;
}
