/* Any file as bridge.conf; and any JSON as a target's state and as aquad's status. */
#include <stdlib.h>
#include <string.h>

#include "../../src/aquad-bridge/mqtt/discovery.h"
#include "../../src/aquad-bridge/queue.h"
#include "../../src/aquad-bridge/rules.h"
#include "../../src/aquad-bridge/senders/mail.h"
#include "../../src/aquad-bridge/tracker.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void load_conf(const char *data, size_t size)
{
	static struct bridge_conf conf;
	struct report report = { 0 };

	memset(&conf, 0, sizeof(conf));
	bridge_conf_parse(&conf, "bridge.conf", data, size, &report);
	rules_resolve(&conf, &report);
	report_clear(&report);
}

static void enqueue(void *queue, json_t *alarm, enum news news)
{
	json_t *message = message_new(alarm, news, field_text(alarm, "label"), 0);

	queue_add(queue, message);
	json_decref(message);
}

static void mail(struct queue *queue)
{
	char address[] = "a@b", *to[] = { address, NULL };
	json_t *messages = queue_begin(queue, MAX_QUEUED);
	struct text text = { 0 };

	if (json_array_size(messages) > 0)
		mail_write(&text, address, to, messages, 0);
	for (const char *at = text_string(&text); *at; at++)
		if ((*at & 0x80) || (*at == '\r') != (at[1] == '\n'))
			abort();
	text_clear(&text);
	json_decref(messages);
}

static void notify(json_t *state, const json_t *status)
{
	struct queue queue = { 0 };
	struct tracker tracker = { { ALARM_WARNING, 0, US_PER_MIN, true }, enqueue, &queue };

	tracker_load(&tracker, json_object_get(state, "alarms"), US_PER_S, 0);
	queue_load(&queue, json_object_get(state, "queue"));
	tracker_take_list(&tracker, json_object_get(status, "alarms"), (struct moment){ 0, 100 });
	if (tracker_step(&tracker, US_PER_HOUR) <= US_PER_HOUR)
		abort();
	json_decref(tracker_save(&tracker, US_PER_HOUR));
	queue_thin(&queue);
	mail(&queue);
	queue_clear(&queue);
	tracker_clear(&tracker);
}

static void publish(json_t *state, json_t *status)
{
	json_t *batch = json_array();
	json_t *config = discovery_config("a", US_PER_S, status, json_object_get(state, "config"));

	if (!config)
		abort();
	discovery_drop_removed(config);
	topics_add_json(batch, "a", config, true);
	topics_add_entries(batch, "a", status);
	topics_add_alarms(batch, "a", NULL, json_object_get(status, "alarms"));
	json_decref(batch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	json_t *state = json_loadb((const char *)data, size, 0, NULL);

	if (state) {
		notify(state, json_object_get(state, "status"));
		publish(state, json_object_get(state, "status"));
	} else {
		load_conf((const char *)data, size);
	}
	json_decref(state);
	return 0;
}
