/* Tells a crash or a power cut from a stop in good order, and how long it lasted. */
#include <stdlib.h>

#include "aquad/change/retention.h"
#include "aquad/store/heartbeat.h"
#include "internal.h"

/* The kernel writes it back no more often than this, so a faster beat would only wear the card. */
#define BEAT_US (30 * US_PER_S)

struct outage_watch {
	struct job job;
	struct pipeline *pipeline;
	sd_event_source *timer;
	bool started;
};

static void beat(struct job *job)
{
	const struct outage_watch *watch = (struct outage_watch *)job;

	heartbeat_write(watch->pipeline->state_dir, clock_wall_us() / US_PER_S);
}

static void beaten(struct job *job)
{
	struct outage_watch *watch = (struct outage_watch *)job;

	timer_arm(watch->timer, clock_now_us() + BEAT_US);
}

static void submit_beat(bool saved, void *token)
{
	struct outage_watch *watch = token;

	if (!watch->pipeline->stopping)
		worker_submit(watch->pipeline->host.worker, &watch->job);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct outage_watch *watch = userdata;

	/* With no sensor to cause a step, the troubles of disks and ports would go unseen. */
	pipeline_step(watch->pipeline);
	submit_beat(true, watch);
	return 0;
}

struct outage_watch *outage_watch_new(struct pipeline *pipeline)
{
	struct outage_watch *watch = malloc(sizeof(*watch));

	if (!watch)
		return NULL;
	*watch = (struct outage_watch){ { beat, beaten }, pipeline };
	if (timer_new(pipeline->event_loop, on_timer, watch, &watch->timer) < 0) {
		free(watch);
		return NULL;
	}
	return watch;
}

void outage_watch_free(struct outage_watch *watch)
{
	if (watch)
		sd_event_source_disable_unref(watch->timer);
	free(watch);
}

void outage_watch_start(struct outage_watch *watch, int64_t retained_wall_s)
{
	struct pipeline *pipeline = watch->pipeline;
	int64_t last_wall_s;

	watch->started = true;
	if (!heartbeat_find(pipeline->state_dir, &last_wall_s)) {
		beat(&watch->job);
		beaten(&watch->job);
		return;
	}
	analyzer_note_outage(pipeline->host.analyzer,
	                     clock_wall_us() / US_PER_S - latest(last_wall_s, retained_wall_s));
	pipeline_step(pipeline);
	/* The old date stays until the alarm that tells of it has had its turn at the disk. */
	retention_await(pipeline, submit_beat, watch);
}

void outage_watch_stop(struct outage_watch *watch)
{
	if (watch->started && !watch->pipeline->failed)
		heartbeat_remove(watch->pipeline->state_dir);
}
