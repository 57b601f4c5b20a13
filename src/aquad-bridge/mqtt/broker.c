#include "broker.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <systemd/sd-id128.h>
#include <unistd.h>

#include "../alarm.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "connection.h"

/* Longer than any back-off, so that two clients which throw each other off both slow down. */
#define STABLE_US (3 * LONGEST_BACKOFF_US)

/* A connection that has lasted this long is no longer called failing. */
#define WORKING_US (5 * US_PER_S)
#define BIRTH_WAIT_US (2 * US_PER_S)

/* Every broker takes 23 characters. */
#define CLIENT_ID_SIZE 24

struct progress {
	bool connected;
	int births;
	uint64_t confirmed;
};

struct broker {
	struct job job; /* one connection, from its start to its loss */
	struct host *host;
	broker_wants_fn *wants;
	void *userdata;
	const char *will_topic;
	char random_id[CLIENT_ID_SIZE];
	struct worker *worker;
	sd_event_source *timer, *news;
	int news_fd, wake_fd; /* to the loop, and to the thread */

	struct progress seen; /* as the loop last saw it */
	int64_t began_us, connected_us;
	int short_tries;
	struct failures failures;
	struct connection connection; /* the thread's, during the job */

	pthread_mutex_t lock; /* guards what follows */
	struct progress progress;
	json_t *batch;
	uint64_t batch_number;
};

/* On the thread. libmosquitto queues without limit, so it gets no more until it is done. */
static bool exchange(struct broker *broker, uint64_t *taken)
{
	struct connection *connection = &broker->connection;
	json_t *batch = NULL;
	eventfd_t count;

	eventfd_read(broker->wake_fd, &count);
	pthread_mutex_lock(&broker->lock);
	if (!broker->progress.connected || broker->progress.births != connection->births)
		eventfd_write(broker->news_fd, 1);
	broker->progress.connected = true;
	broker->progress.births = connection->births;
	if (connection->unconfirmed == 0) {
		broker->progress.confirmed = *taken;
		batch = broker->batch;
		broker->batch = NULL;
		*taken = batch ? broker->batch_number : *taken;
	}
	pthread_mutex_unlock(&broker->lock);

	bool alive = connection_publish(connection, batch);
	json_decref(batch);
	return alive;
}

static void run_connection(struct job *job)
{
	struct broker *broker = (struct broker *)job;
	struct connection *connection = &broker->connection;
	bool alive = connection_open(connection) &&
	             (!connection->conf->home_assistant || connection_listen_for_birth(connection));

	for (uint64_t taken = 0; alive;)
		alive = exchange(broker, &taken) && connection_work(connection, broker->wake_fd);
	connection_close(connection);
}

static void note_loss(struct broker *broker, bool was_connected, int64_t now_us)
{
	char text[2 * SENTENCE_SIZE];
	const char *why = broker->connection.why.text;
	int64_t began_us = was_connected ? now_us : broker->began_us;

	if (was_connected && now_us - broker->connected_us >= STABLE_US)
		broker->short_tries = 0;
	if (!failures_add(&broker->failures, why, began_us, false))
		return;
	print_text(text, sizeof(text), "The MQTT broker is not getting the readings: %s", why);
	broker->host->raise(broker->host, ALARM_OF_BROKER, "mqtt", ALARM_WARNING, text);
}

static void connection_ended(struct job *job)
{
	struct broker *broker = (struct broker *)job;
	int64_t now_us = clock_now_us();
	bool was_connected = broker->seen.connected;

	broker->host->jobs--;
	/* What waits would be old by the next connection. */
	json_decref(broker->batch);
	broker->batch = NULL;
	broker->progress = (struct progress){ 0 };
	broker->seen = (struct progress){ 0 };
	if (broker->host->stopping)
		return;
	note_loss(broker, was_connected, now_us);

	int64_t wait_us = backoff_us(++broker->short_tries);
	timer_arm(broker->timer, now_us + wait_us - random_us(wait_us / 4));
}

static void begin_connection(struct broker *broker)
{
	const struct bridge_mqtt *conf = &broker->host->conf->mqtt;

	broker->connection =
		(struct connection){ conf, *conf->client_id ? conf->client_id : broker->random_id,
		                     broker->will_topic, &broker->host->stopping };
	broker->began_us = clock_now_us();
	broker->host->jobs++;
	worker_submit(broker->worker, &broker->job);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct broker *broker = userdata;

	if (broker->host->stopping)
		return 0;
	if (!broker->seen.connected) {
		begin_connection(broker);
		return 0;
	}
	failures_end(&broker->failures);
	broker->host->raise(broker->host, ALARM_OF_BROKER, "mqtt", ALARM_NONE,
	                    "The MQTT broker can be reached again");
	return 0;
}

static struct progress progress_of(struct broker *broker)
{
	pthread_mutex_lock(&broker->lock);
	struct progress progress = broker->progress;
	pthread_mutex_unlock(&broker->lock);
	return progress;
}

static int on_news(sd_event_source *source, int fd, uint32_t events, void *userdata)
{
	struct broker *broker = userdata;
	struct progress was = broker->seen;
	int64_t now_us = clock_now_us();
	eventfd_t count;

	eventfd_read(fd, &count);
	broker->seen = progress_of(broker);
	if (broker->seen.connected && !was.connected) {
		broker->connected_us = now_us;
		timer_arm(broker->timer, now_us + WORKING_US);
		broker->wants(broker->userdata, now_us);
	} else if (broker->seen.births != was.births) {
		/* So that not every device in the house speaks at once. */
		broker->wants(broker->userdata, now_us + random_us(BIRTH_WAIT_US));
	}
	return 0;
}

struct broker *broker_new(struct host *host, const char *will_topic, broker_wants_fn *wants,
                          void *userdata)
{
	struct broker *broker = allocated(malloc(sizeof(*broker)));
	sd_id128_t random = SD_ID128_NULL;

	*broker = (struct broker){
		.job = { run_connection, connection_ended },
		.host = host,
		.wants = wants,
		.userdata = userdata,
		.will_topic = will_topic,
		.worker = allocated(worker_new(host->event_loop)),
		.news_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.failures = { "The MQTT broker" },
		.lock = PTHREAD_MUTEX_INITIALIZER,
	};
	sd_id128_randomize(&random);
	print_text(broker->random_id, sizeof(broker->random_id), "aquad%s",
	           SD_ID128_TO_STRING(random));
	broker->timer = host_timer(host, on_timer, broker);
	sd_event_add_io(host->event_loop, &broker->news, broker->news_fd, EPOLLIN, on_news, broker);
	allocated(broker->news);
	begin_connection(broker);
	return broker;
}

bool broker_is_connected(const struct broker *broker)
{
	return broker->seen.connected;
}

uint64_t broker_publish(struct broker *broker, json_t *batch)
{
	pthread_mutex_lock(&broker->lock);
	json_decref(broker->batch);
	broker->batch = batch;
	uint64_t number = ++broker->batch_number;
	pthread_mutex_unlock(&broker->lock);
	eventfd_write(broker->wake_fd, 1);
	return number;
}

uint64_t broker_confirmed(struct broker *broker)
{
	return progress_of(broker).confirmed;
}

const struct failures *broker_failures(const struct broker *broker)
{
	return &broker->failures;
}

void broker_free(struct broker *broker)
{
	worker_free(broker->worker);
	sd_event_source_disable_unref(broker->timer);
	sd_event_source_disable_unref(broker->news);
	close(broker->news_fd);
	close(broker->wake_fd);
	json_decref(broker->batch);
	free(broker);
}
