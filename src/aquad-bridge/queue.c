#include "queue.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/base/process.h"
#include "aquad/base/text.h"
#include "plain.h"

struct queued {
	struct key key;
	enum news news;
	bool critical;
	unsigned turns; /* that it has had ahead of the first */
	char *json;
};

static void remove_items(struct queue *queue, int first, int count)
{
	for (int i = first; i < first + count; i++)
		free(queue->items[i].json);
	queue->count -= count;
	memmove(&queue->items[first], &queue->items[first + count],
	        (size_t)(queue->count - first) * sizeof(struct queued));
	if (first < queue->passed)
		queue->passed -= count;
	else if (first < queue->passed + queue->sending)
		queue->sending -= count;
}

static bool calls(const struct queued *item)
{
	return item->news == NEWS_RAISED || item->news == NEWS_REMINDER;
}

static int urgency(const struct queued *item)
{
	return 2 * (item->news == NEWS_RAISED) + item->critical;
}

static void drop_least_urgent(struct queue *queue)
{
	int least = 0;

	for (int i = 1; i < queue->count; i++)
		if (urgency(&queue->items[i]) < urgency(&queue->items[least]))
			least = i;
	remove_items(queue, least, 1);
	queue->dropped++;
}

static bool is_same_alarm(const struct queued *a, const struct queued *b)
{
	return strcmp(a->key.text, b->key.text) == 0;
}

/* Whether the last word on its alarm already asks for a person. */
static bool is_needless(const struct queue *queue, const struct queued *item)
{
	for (int i = queue->count; item->news == NEWS_REMINDER && i-- > 0;)
		if (is_same_alarm(&queue->items[i], item))
			return calls(&queue->items[i]);
	return false;
}

void queue_add(struct queue *queue, const json_t *message)
{
	int news = word_find(news_names, field_text(message, "event"));
	struct queued item = { key_of(message), news, alarm_is_critical(message) };

	if (news == NONE || is_needless(queue, &item))
		return;
	item.json = json_line(message);
	queue->items =
		allocated(reallocarray(queue->items, (size_t)queue->count + 1, sizeof(item)));
	queue->items[queue->count++] = item;
	if (queue->count > MAX_QUEUED)
		drop_least_urgent(queue);
}

static bool has_like(const struct queue *queue, int index, int step)
{
	const struct queued *item = &queue->items[index];

	for (int i = index + step; i >= 0 && i < queue->count; i += step)
		if (queue->items[i].news == item->news && is_same_alarm(&queue->items[i], item))
			return true;
	return false;
}

void queue_thin(struct queue *queue)
{
	for (int i = queue->count; i-- > 0;)
		if (has_like(queue, i, 1) && has_like(queue, i, -1))
			remove_items(queue, i, 1);
}

static json_t *begin(struct queue *queue, int first, int count)
{
	json_t *messages = json_array();

	queue->passed = first;
	queue->sending = count;
	for (int i = first; i < first + count; i++)
		json_array_append_new(messages, json_loads(queue->items[i].json, 0, NULL));
	if (queue->dropped > 0)
		json_object_set_new(json_array_get(messages, 0), "dropped",
		                    json_integer(queue->dropped));
	return messages;
}

json_t *queue_begin(struct queue *queue, int most)
{
	return begin(queue, 0, most < queue->count ? most : queue->count);
}

json_t *queue_overtake(struct queue *queue)
{
	int next = 0;

	for (int i = queue->count - 1; i > 0; i--)
		if (calls(&queue->items[i]) &&
		    (next == 0 || queue->items[i].turns < queue->items[next].turns) &&
		    !has_like(queue, i, 1))
			next = i;
	if (next == 0)
		return NULL;
	queue->items[next].turns++;
	return begin(queue, next, 1);
}

/* An older all-clear that came after it would be a false one. */
static void drop_overtaken(struct queue *queue)
{
	for (int i = queue->passed; queue->sending > 0 && i-- > 0;)
		if (is_same_alarm(&queue->items[i], &queue->items[queue->passed]))
			remove_items(queue, i, 1);
}

void queue_end(struct queue *queue, const json_t *messages, bool done)
{
	if (done) {
		queue->dropped -= (int)json_integer_value(
			json_object_get(json_array_get(messages, 0), "dropped"));
		drop_overtaken(queue);
		remove_items(queue, queue->passed, queue->sending);
	}
	queue->passed = queue->sending = 0;
}

bool queue_has_critical(const struct queue *queue)
{
	for (int i = 0; i < queue->count; i++)
		if (queue->items[i].critical && calls(&queue->items[i]))
			return true;
	return false;
}

json_t *queue_save(const struct queue *queue)
{
	json_t *messages = json_array();

	for (int i = 0; i < queue->count; i++)
		json_array_append_new(messages, json_string(queue->items[i].json));
	return json_pack("{so si}", "messages", messages, "dropped", queue->dropped);
}

void queue_load(struct queue *queue, const json_t *saved)
{
	json_t *line;
	size_t index;

	queue->dropped = (int)earliest(
		latest(json_integer_value(json_object_get(saved, "dropped")), 0), INT32_MAX / 2);
	json_array_foreach(json_object_get(saved, "messages"), index, line) {
		json_t *message = json_loads(json_string_value(line), 0, NULL);

		json_object_del(message, "dropped");
		queue_add(queue, message);
		json_decref(message);
	}
}

void queue_clear(struct queue *queue)
{
	for (int i = 0; i < queue->count; i++)
		free(queue->items[i].json);
	free(queue->items);
	*queue = (struct queue){ 0 };
}
