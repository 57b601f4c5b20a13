#include "heartbeat.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "senders/transfer.h"

#define TIMEOUT_US (20 * US_PER_S)

/* healthchecks takes five pings a minute. */
#define RETRY_US (15 * US_PER_S)

struct heartbeat {
	struct job job;
	struct host *host;
	struct worker *worker;
	int64_t due_us; /* NEVER while a ping is on its way */
	int64_t began_us;
	struct failures failures;

	bool worked;
	struct refusal why;
};

bool heartbeat_ping(const struct bridge_heartbeat *conf, const atomic_bool *cancelled,
                    struct refusal *why)
{
	struct transfer transfer = { conf->url, &conf->login, TIMEOUT_US, cancelled };

	if (transfer_http(&transfer, "", NULL, why) != OUTCOME_SENT)
		return false;
	/* healthchecks says so with status 200. */
	return !strstr(transfer.reply, "OK (not found)") ||
	       refuse(why, "the server does not know this check; look at the URL");
}

static void ping(struct job *job)
{
	struct heartbeat *heartbeat = (struct heartbeat *)job;
	const struct host *host = heartbeat->host;

	heartbeat->worked =
		heartbeat_ping(&host->conf->heartbeat, &host->cancelled, &heartbeat->why);
}

static void pinged(struct job *job)
{
	struct heartbeat *heartbeat = (struct heartbeat *)job;
	int64_t every_us = heartbeat->host->conf->heartbeat.every_us;

	heartbeat->host->jobs--;
	heartbeat->due_us =
		heartbeat->began_us + (heartbeat->worked ? every_us : earliest(every_us, RETRY_US));
	if (heartbeat->worked)
		failures_end(&heartbeat->failures);
	else if (!heartbeat->host->cancelled)
		failures_add(&heartbeat->failures, heartbeat->why.text, heartbeat->began_us, false);
}

struct heartbeat *heartbeat_new(struct host *host)
{
	struct heartbeat *heartbeat = allocated(malloc(sizeof(*heartbeat)));

	*heartbeat = (struct heartbeat){ { ping, pinged },
		                         host,
		                         allocated(worker_new(host->event_loop)),
		                         .failures = { "The heartbeat" } };
	return heartbeat;
}

void heartbeat_beat(struct heartbeat *heartbeat)
{
	int64_t now_us = clock_now_us();

	if (now_us < heartbeat->due_us || heartbeat->host->stopping)
		return;
	heartbeat->began_us = now_us;
	heartbeat->due_us = NEVER;
	heartbeat->host->jobs++;
	worker_submit(heartbeat->worker, &heartbeat->job);
}

const struct failures *heartbeat_failures(const struct heartbeat *heartbeat)
{
	return &heartbeat->failures;
}

void heartbeat_free(struct heartbeat *heartbeat)
{
	worker_free(heartbeat->worker);
	free(heartbeat);
}
