/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * A helper thread for work that can block. The storage thread is one: it does all syncing and
 * SQLite work, since an SD card can stall for seconds.
 */
#pragma once

#include <systemd/sd-event.h>

struct worker;

/* Embed it in the job's own struct. Jobs run one at a time, in order. */
struct job {
	void (*work)(struct job *job); /* on the helper thread */
	void (*done)(
		struct job *job); /* afterwards, on the loop; it may free the job, or submit more */
	struct job *next;
};

/* Starts the thread, which inherits the signal mask. The loop may be NULL. NULL on failure. */
struct worker *worker_new(sd_event *event_loop);

/* From the loop only. It never waits for the disk, and borrows the job until `done`. */
void worker_submit(struct worker *worker, struct job *job);

/* Ends the jobs that have been worked on, as the loop would. It never waits. */
void worker_collect(struct worker *worker);

/* Waits until every job, and every job that those submit, is done. For start-up and stop only. */
void worker_drain(struct worker *worker);

/* Drains first. */
void worker_free(struct worker *worker);

/*
 * In place of worker_free(), just before an exit, when a job may never end. No `done` follows, and
 * the thread keeps its memory and its jobs'.
 */
void worker_abandon(struct worker *worker);
