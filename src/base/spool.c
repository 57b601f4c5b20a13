#include "aquad/base/spool.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "aquad/base/clock.h"

#define STALL_US US_PER_S
#define FLUSH_US (5 * US_PER_S)
#define FLUSH_POLL_US 1000

struct message {
	struct message *next;
	size_t size;
	char data[];
};

struct spool {
	struct spool_reader reader;

	pthread_mutex_t lock; /* guards what follows, and is never held in a delivery */
	pthread_cond_t wake;
	struct message *first;
	struct message *last;
	size_t bytes;
	uint64_t lost;
	int64_t busy_since_us; /* NEVER between deliveries */
};

/* Called with the lock held, as is the next. */
static void deliver_first(struct spool *spool)
{
	struct message *message = spool->first;

	spool->first = message->next;
	spool->bytes -= sizeof(*message) + message->size;
	pthread_mutex_unlock(&spool->lock);
	spool->reader.deliver(message->data, message->size);
	free(message);
	pthread_mutex_lock(&spool->lock);
}

static void tell_loss(struct spool *spool)
{
	uint64_t lost = spool->lost;

	spool->lost = 0;
	pthread_mutex_unlock(&spool->lock);
	if (spool->reader.tell_loss)
		spool->reader.tell_loss(lost);
	pthread_mutex_lock(&spool->lock);
}

static void *deliver_all(void *userdata)
{
	struct spool *spool = userdata;

	pthread_mutex_lock(&spool->lock);
	for (;;) {
		spool->busy_since_us = spool->first || spool->lost ? clock_now_us() : NEVER;
		if (spool->first)
			deliver_first(spool);
		else if (spool->lost)
			tell_loss(spool);
		else
			pthread_cond_wait(&spool->wake, &spool->lock);
	}
	return NULL;
}

/* It takes no signal, whatever the caller has blocked so far. */
static bool start_thread(struct spool *spool)
{
	sigset_t all, before;
	pthread_t thread;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	bool started = pthread_create(&thread, NULL, deliver_all, spool) == 0;
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (started)
		pthread_detach(thread);
	return started;
}

struct spool *spool_new(const struct spool_reader *reader)
{
	struct spool *spool = malloc(sizeof(*spool));

	if (!spool)
		return NULL;
	*spool = (struct spool){
		.reader = *reader,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.wake = PTHREAD_COND_INITIALIZER,
		.busy_since_us = NEVER,
	};
	if (start_thread(spool))
		return spool;
	free(spool);
	return NULL;
}

void spool_put(struct spool *spool, const char *message, size_t size)
{
	size_t bytes = sizeof(struct message) + size;

	pthread_mutex_lock(&spool->lock);
	bool fits = !spool->lost && spool->bytes + bytes <= SPOOL_BYTES;
	struct message *kept = fits ? malloc(bytes) : NULL;
	if (kept) {
		*kept = (struct message){ .size = size };
		memcpy(kept->data, message, size);
		*(spool->first ? &spool->last->next : &spool->first) = kept;
		spool->last = kept;
		spool->bytes += bytes;
	} else {
		spool->lost++;
	}
	pthread_mutex_unlock(&spool->lock);
	pthread_cond_signal(&spool->wake);
}

/* When the delivery under way began: now, if it is about to; NEVER with nothing to deliver. */
static int64_t busy_since(struct spool *spool)
{
	pthread_mutex_lock(&spool->lock);
	int64_t since_us = spool->busy_since_us;
	if (since_us == NEVER && (spool->first || spool->lost))
		since_us = clock_now_us();
	pthread_mutex_unlock(&spool->lock);
	return since_us;
}

void spool_flush(struct spool *spool)
{
	int64_t end_us = clock_now_us() + FLUSH_US;
	int64_t since_us;

	while ((since_us = busy_since(spool)) != NEVER &&
	       clock_now_us() < earliest(since_us + STALL_US, end_us))
		usleep(FLUSH_POLL_US);
}
