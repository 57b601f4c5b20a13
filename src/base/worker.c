#include "aquad/base/worker.h"

#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct queue {
	struct job *first;
	struct job *last;
};

struct worker {
	pthread_t thread;
	int done_fd;
	sd_event_source *done_source;
	size_t unfinished; /* the loop's alone */

	pthread_mutex_t lock; /* guards what follows */
	pthread_cond_t wake;
	struct queue to_do;
	struct queue done;
	bool stopping;
};

static void queue_push(struct queue *queue, struct job *job)
{
	job->next = NULL;
	*(queue->first ? &queue->last->next : &queue->first) = job;
	queue->last = job;
}

static struct job *queue_pop(struct queue *queue)
{
	struct job *job = queue->first;

	if (job)
		queue->first = job->next;
	return job;
}

static void *run_jobs(void *userdata)
{
	struct worker *worker = userdata;

	pthread_mutex_lock(&worker->lock);
	while (!worker->stopping) {
		struct job *job = queue_pop(&worker->to_do);
		if (!job) {
			pthread_cond_wait(&worker->wake, &worker->lock);
			continue;
		}
		pthread_mutex_unlock(&worker->lock);
		job->work(job);
		pthread_mutex_lock(&worker->lock);
		queue_push(&worker->done, job);
		eventfd_write(worker->done_fd, 1);
	}
	pthread_mutex_unlock(&worker->lock);
	return NULL;
}

void worker_collect(struct worker *worker)
{
	eventfd_t count = 0;

	eventfd_read(worker->done_fd, &count);
	for (; count > 0; count--) {
		pthread_mutex_lock(&worker->lock);
		struct job *job = queue_pop(&worker->done);
		pthread_mutex_unlock(&worker->lock);
		worker->unfinished--;
		job->done(job);
	}
}

static int on_done(sd_event_source *source, int fd, uint32_t events, void *worker)
{
	worker_collect(worker);
	return 0;
}

static void release(struct worker *worker)
{
	sd_event_source_disable_unref(worker->done_source);
	if (worker->done_fd >= 0)
		close(worker->done_fd);
	free(worker);
}

struct worker *worker_new(sd_event *event_loop)
{
	struct worker *worker = malloc(sizeof(*worker));

	if (!worker)
		return NULL;
	*worker = (struct worker){
		.done_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.wake = PTHREAD_COND_INITIALIZER,
	};
	int r = worker->done_fd;
	if (r >= 0 && event_loop)
		r = sd_event_add_io(event_loop, &worker->done_source, worker->done_fd, EPOLLIN,
		                    on_done, worker);
	if (r < 0 || pthread_create(&worker->thread, NULL, run_jobs, worker) != 0) {
		release(worker);
		return NULL;
	}
	return worker;
}

void worker_submit(struct worker *worker, struct job *job)
{
	worker->unfinished++;
	pthread_mutex_lock(&worker->lock);
	queue_push(&worker->to_do, job);
	pthread_cond_signal(&worker->wake);
	pthread_mutex_unlock(&worker->lock);
}

void worker_drain(struct worker *worker)
{
	while (worker->unfinished > 0) {
		poll(&(struct pollfd){ worker->done_fd, POLLIN }, 1, -1);
		worker_collect(worker);
	}
}

void worker_free(struct worker *worker)
{
	if (!worker)
		return;
	worker_drain(worker);
	pthread_mutex_lock(&worker->lock);
	worker->stopping = true;
	pthread_cond_signal(&worker->wake);
	pthread_mutex_unlock(&worker->lock);
	pthread_join(worker->thread, NULL);
	release(worker);
}

void worker_abandon(struct worker *worker)
{
	worker->done_source = sd_event_source_disable_unref(worker->done_source);
	pthread_detach(worker->thread);
}
