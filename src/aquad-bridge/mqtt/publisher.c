#include "publisher.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "../state_file.h"
#include "aquad/base/clock.h"
#include "aquad/base/process.h"
#include "aquad/client/fields.h"
#include "broker.h"
#include "connection.h"
#include "discovery.h"

/* Each status costs aquad's loop a little, so a burst of events shares one. */
#define LEAST_GAP_US (500 * US_PER_MS)

/* Home Assistant subscribes only after it has read the config, and no reading is retained. */
#define AFTER_CONFIG_US (2 * US_PER_S)

struct publisher {
	struct host *host;
	struct broker *broker;
	struct state_file *file;
	sd_event_source *timer;
	char default_root[ADDRESS_SIZE];
	const char *root;
	struct topic online;

	json_t *own_alarms;
	json_t *alarms; /* aquad's last list */
	bool aquad_is_silent;
	int64_t due_us, published_us;

	json_t *config;                   /* for Home Assistant; or NULL */
	char obsolete_root[ADDRESS_SIZE]; /* whose config is yet to be taken back; or empty */
	bool announcing;                  /* the broker may not have them */
	uint64_t announced_in;            /* the first batch that had them; or 0 */
};

static void want_by(struct publisher *publisher, int64_t at_us)
{
	publisher->due_us = earliest(publisher->due_us, at_us);
	timer_arm(publisher->timer, publisher->due_us);
}

static void announce(struct publisher *publisher)
{
	publisher->announcing = publisher->config || *publisher->obsolete_root;
	publisher->announced_in = 0;
}

static void want_everything(void *userdata, int64_t at_us)
{
	announce(userdata);
	want_by(userdata, at_us);
}

static void note_confirmation(struct publisher *publisher)
{
	if (!publisher->announcing || publisher->announced_in == 0 ||
	    broker_confirmed(publisher->broker) < publisher->announced_in)
		return;

	bool shrank = discovery_drop_removed(publisher->config);
	if (shrank || *publisher->obsolete_root)
		state_file_save(publisher->file);
	*publisher->obsolete_root = '\0';
	publisher->announcing = shrank;
	publisher->announced_in = 0;
}

static void update_config(struct publisher *publisher, json_t *status)
{
	json_t *config = discovery_config(publisher->root, publisher->host->conf->mqtt.interval_us,
	                                  status, publisher->config);
	bool same = json_equal(config, publisher->config);

	json_decref(publisher->config);
	publisher->config = config;
	if (same)
		return;
	announce(publisher);
	state_file_save(publisher->file);
}

static void add_announcement(struct publisher *publisher, json_t *batch)
{
	if (*publisher->obsolete_root)
		batch_add(batch, discovery_topic(publisher->obsolete_root).text, "", true);
	if (publisher->config)
		topics_add_json(batch, discovery_topic(publisher->root).text,
		                json_incref(publisher->config), true);
}

/* Each batch has all that is true now, since it may replace the one before. `status` may be NULL.
 */
static void publish(struct publisher *publisher, json_t *status)
{
	int64_t now_us = clock_now_us(), wait_us = publisher->host->conf->mqtt.interval_us;
	json_t *batch = json_array();

	note_confirmation(publisher);
	if (status && publisher->host->conf->mqtt.home_assistant)
		update_config(publisher, status);
	if (publisher->announcing)
		add_announcement(publisher, batch);
	/* Every time: the will of a connection that a power cut left may come after our start. */
	topics_add_online(batch, publisher->root, status != NULL);
	topics_add_entries(batch, publisher->root, status);
	topics_add_alarms(batch, publisher->root, publisher->own_alarms, publisher->alarms);

	uint64_t number = broker_publish(publisher->broker, batch);
	if (publisher->announcing && publisher->announced_in == 0) {
		publisher->announced_in = number;
		wait_us = earliest(wait_us, AFTER_CONFIG_US);
	}
	publisher->published_us = now_us;
	publisher->due_us = NEVER;
	want_by(publisher, now_us + wait_us);
}

static int on_timer(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct publisher *publisher = userdata;

	if (!broker_is_connected(publisher->broker))
		publisher->due_us = NEVER;
	else if (publisher->aquad_is_silent)
		publish(publisher, NULL);
	else
		publisher->host->want_status(publisher->host);
	return 0;
}

void publisher_take_status(struct publisher *publisher, json_t *status)
{
	json_decref(publisher->alarms);
	publisher->alarms = json_incref(json_object_get(status, "alarms"));
	if (broker_is_connected(publisher->broker) && clock_now_us() >= publisher->due_us)
		publish(publisher, status);
}

void publisher_take_news(struct publisher *publisher, bool aquad_is_silent)
{
	publisher->aquad_is_silent = aquad_is_silent;
	want_by(publisher, publisher->published_us + LEAST_GAP_US);
}

static json_t *write_state(void *userdata)
{
	const struct publisher *publisher = userdata;

	return json_pack("{ss sO? ss ss}", "default_topic", publisher->default_root, "config",
	                 publisher->config, "config_topic",
	                 publisher->config ? publisher->root : "", "obsolete_topic",
	                 publisher->obsolete_root);
}

static void choose_root(struct publisher *publisher, const char *stored)
{
	const char *given = publisher->host->conf->mqtt.topic;
	sd_id128_t random = SD_ID128_NULL;

	copy_text(publisher->default_root, ADDRESS_SIZE, strpbrk(stored, "+#") ? "" : stored);
	if (!*given && !*publisher->default_root) {
		sd_id128_randomize(&random);
		print_text(publisher->default_root, ADDRESS_SIZE, "aquad/%.8s",
		           SD_ID128_TO_STRING(random));
		state_file_save(publisher->file);
	}
	publisher->root = *given ? given : publisher->default_root;
	publisher->online = topic_of(publisher->root, "online", NULL);
}

/* Home Assistant keeps what it was told until it is told otherwise, so this outlasts a restart. */
static void read_state(struct publisher *publisher)
{
	int64_t age_us;
	json_t *state = state_file_read(publisher->file, &age_us);
	json_t *config = json_object_get(state, "config");

	choose_root(publisher, field_text(state, "default_topic"));
	copy_text(publisher->obsolete_root, ADDRESS_SIZE, field_text(state, "obsolete_topic"));
	if (json_is_object(config) && publisher->host->conf->mqtt.home_assistant &&
	    field_is(state, "config_topic", publisher->root)) {
		publisher->config = json_incref(config);
	} else if (json_is_object(config)) {
		copy_text(publisher->obsolete_root, ADDRESS_SIZE,
		          field_text(state, "config_topic"));
	}
	json_decref(state);
}

struct publisher *publisher_new(struct host *host, json_t *own_alarms)
{
	struct publisher *publisher = allocated(malloc(sizeof(*publisher)));

	*publisher = (struct publisher){ host, .own_alarms = own_alarms, .due_us = NEVER };
	publisher->file = state_file_new(host, "mqtt", write_state, publisher);
	publisher->timer = host_timer(host, on_timer, publisher);
	read_state(publisher);
	log_info("Publishing under %s", publisher->root);
	publisher->broker = broker_new(host, publisher->online.text, want_everything, publisher);
	return publisher;
}

void publisher_add_trouble(const struct publisher *publisher, struct text *line)
{
	failures_describe(broker_failures(publisher->broker), line);
	failures_describe(state_file_failures(publisher->file), line);
}

void publisher_stop(struct publisher *publisher)
{
	state_file_flush(publisher->file);
}

void publisher_free(struct publisher *publisher)
{
	broker_free(publisher->broker);
	state_file_free(publisher->file);
	sd_event_source_disable_unref(publisher->timer);
	json_decref(publisher->alarms);
	json_decref(publisher->config);
	free(publisher);
}
