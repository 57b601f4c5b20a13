/*
 * Keeps the analyzer's retained values on disk. This has a thread of its own, since a count that
 * waited behind the history or a queue of changes could let a pump dose unrecorded.
 */
#include "aquad/change/retention.h"

#include <stdlib.h>
#include <unistd.h>

#include "internal.h"

#define RETRY_US (5 * US_PER_S)
#define START_WAIT_US (15 * US_PER_S)

struct waiter {
	struct waiter *next;
	unsigned save; /* the number of the one that it waits for */
	int64_t deadline_us;
	retention_done_fn *done;
	void *token;
};

struct retention {
	struct job job;
	struct pipeline *pipeline;
	struct worker *worker;
	sd_event_source *timer;
	struct waiter *waiters; /* the oldest first */

	bool saving;
	int64_t began_wall_us; /* of the last save */
	bool behind;           /* more came up during that one, however long it took */
	unsigned saves;        /* begun so far */
	struct state state;    /* these four are the thread's while `saving` */
	int64_t since_wall_us;
	bool acknowledging;
	int error;

	bool acknowledged; /* and not yet on disk */
	int64_t retry_us;  /* NEVER unless the last save failed */
};

static void arm(struct retention *retention)
{
	timer_arm(retention->timer,
	          earliest(retention->saving ? NEVER : retention->retry_us,
	                   retention->waiters ? retention->waiters->deadline_us : NEVER));
}

static void answer_first(struct retention *retention, bool saved)
{
	struct waiter waiter = *retention->waiters;

	free(retention->waiters);
	retention->waiters = waiter.next;
	waiter.done(saved, waiter.token);
}

static bool has_unsaved(const struct retention *retention)
{
	return retention->acknowledged || retention->retry_us != NEVER ||
	       analyzer_has_unsaved(retention->pipeline->host.analyzer);
}

static void write_state(struct job *job)
{
	struct retention *retention = (struct retention *)job;
	const char *folder = retention->pipeline->state_dir;

	retention->error = state_save_retained(&retention->state, retention->since_wall_us, folder);
	/* Removing a file needs no room, so it is tried on a full disk too. */
	int r = retention->acknowledging ? state_acknowledge(folder) : 0;
	if (r < 0)
		retention->error = r;
}

static void save(struct retention *retention, enum retain_moment moment);

static void written(struct job *job)
{
	struct retention *retention = (struct retention *)job;
	unsigned number = retention->saves;
	bool saved = retention->error == 0;

	state_clear(&retention->state);
	retention->saving = false;
	retention->behind = analyzer_has_unsaved(retention->pipeline->host.analyzer);
	retention->acknowledged |= retention->acknowledging && !saved;
	retention->retry_us = saved ? NEVER : clock_now_us() + RETRY_US;
	pipeline_note_save(retention->pipeline, retention->error);
	while (retention->waiters && retention->waiters->save <= number)
		answer_first(retention, saved);
	if (!retention->pipeline->stopping &&
	    (retention->waiters || (saved && has_unsaved(retention))))
		save(retention, RETAIN_RUNNING);
	arm(retention);
}

static void save(struct retention *retention, enum retain_moment moment)
{
	struct pipeline *pipeline = retention->pipeline;

	if (retention->saving)
		return;
	retention->saving = true;
	retention->saves++;
	retention->since_wall_us = retention->behind ? retention->began_wall_us : clock_wall_us();
	retention->began_wall_us = clock_wall_us();
	retention->acknowledging = retention->acknowledged;
	retention->acknowledged = false;
	retention->error =
		analyzer_retain(pipeline->host.analyzer, &retention->state.retained, moment,
	                        clock_now_us(), retention->began_wall_us / US_PER_S);
	if (retention->error < 0)
		written(&retention->job);
	else
		worker_submit(retention->worker, &retention->job);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct retention *retention = userdata;

	while (retention->waiters && retention->waiters->deadline_us <= clock_now_us())
		answer_first(retention, false);
	if (retention->retry_us <= clock_now_us())
		save(retention, RETAIN_RUNNING);
	arm(retention);
	return 0;
}

struct retention *retention_new(struct pipeline *pipeline)
{
	struct retention *retention = malloc(sizeof(*retention));

	if (!retention)
		return NULL;
	*retention = (struct retention){ { write_state, written }, pipeline, .retry_us = NEVER };
	retention->worker = worker_new(pipeline->event_loop);
	if (!retention->worker ||
	    timer_new(pipeline->event_loop, on_timer, retention, &retention->timer) < 0) {
		worker_free(retention->worker);
		free(retention);
		return NULL;
	}
	return retention;
}

void retention_free(struct retention *retention)
{
	if (!retention)
		return;
	worker_free(retention->worker);
	sd_event_source_disable_unref(retention->timer);
	free(retention);
}

bool retention_is_due(const struct retention *retention)
{
	return !retention->saving && retention->retry_us == NEVER &&
	       !retention->pipeline->stopping && has_unsaved(retention);
}

void retention_attend(struct retention *retention)
{
	if (retention_is_due(retention))
		save(retention, RETAIN_RUNNING);
}

void retention_await(struct pipeline *pipeline, retention_done_fn *done, void *token)
{
	struct retention *retention = pipeline->retention;
	bool unsaved = has_unsaved(retention);
	struct waiter **last = &retention->waiters;

	if (!unsaved && !retention->saving) {
		done(true, token);
		return;
	}
	while (*last)
		last = &(*last)->next;
	*last = malloc(sizeof(**last));
	if (!*last) {
		done(false, token);
		return;
	}
	**last = (struct waiter){ NULL, retention->saves + unsaved,
		                  clock_now_us() + RETENTION_WAIT_US, done, token };
	save(retention, RETAIN_RUNNING);
	arm(retention);
}

void retention_acknowledge_damage(struct pipeline *pipeline)
{
	text_clear(&pipeline->damage.notes);
	pipeline->retention->acknowledged = true;
	pipeline_tell_troubles(pipeline);
}

static bool limits_a_relay(const struct conf *conf)
{
	for (int i = 0; i < conf->relay_count; i++)
		if (conf->relays[i].core.max_on_us > 0 || conf->relays[i].core.max_per_day_us > 0)
			return true;
	return false;
}

/* The counts are stored before the first sample can start a pump, or else the pumps are latched. */
void retention_start(struct retention *retention)
{
	struct pipeline *pipeline = retention->pipeline;
	int64_t deadline_us = clock_now_us() + START_WAIT_US;

	if (!limits_a_relay(pipeline->running))
		return;

	int64_t unsaved_us = state_unsaved_since(pipeline->state_dir);
	if (unsaved_us < clock_wall_us()) {
		analyzer_count_unrecorded(pipeline->host.analyzer,
		                          earliest(clock_wall_us() - unsaved_us, US_PER_DAY));
		pipeline_step(pipeline);
	}
	save(retention, RETAIN_RUNNING);
	while (retention->saving && clock_now_us() < deadline_us) {
		usleep(US_PER_MS);
		worker_collect(retention->worker);
	}
	if (retention->saving || retention->retry_us != NEVER)
		analyzer_latch_unknown_counts(pipeline->host.analyzer, false);
}

void retention_stop(struct retention *retention)
{
	const struct conf *conf = retention->pipeline->running;

	worker_drain(retention->worker);
	if (conf && (has_unsaved(retention) || limits_a_relay(conf) || conf->loop_count > 0))
		save(retention, RETAIN_STOPPED);
	worker_drain(retention->worker);
	while (retention->waiters)
		answer_first(retention, retention->retry_us == NEVER);
}
