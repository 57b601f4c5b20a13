#include "aquad/events/feed.h"

#include <stdlib.h>
#include <string.h>

#include "aquad/base/clock.h"

struct stored_item {
	struct feed_item item;
	struct alarm alarm;
	char texts[];
};

static struct feed_item *item_new(const struct event *event, uint64_t sequence)
{
	char text[EVENT_TEXT_SIZE];

	event_describe(event, text);

	size_t subject_size = strlen(event->subject) + 1, text_size = strlen(text) + 1;
	struct stored_item *stored = malloc(sizeof(*stored) + subject_size + text_size);
	if (!stored)
		return NULL;
	if (event->alarm)
		stored->alarm = *event->alarm;
	stored->item = (struct feed_item){
		.sequence = sequence,
		.wall_us = clock_wall_us(),
		.kind = event->kind,
		.subject = memcpy(stored->texts, event->subject, subject_size),
		.text = memcpy(stored->texts + subject_size, text, text_size),
		.alarm = event->alarm ? &stored->alarm : NULL,
		.change = event->change,
	};
	return &stored->item;
}

static void item_release(struct feed *feed, struct feed_item *item)
{
	if (--item->readers > 0)
		return;
	if (feed->last == item)
		feed->last = NULL;
	free(item);
}

void feed_advance(struct feed *feed, struct feed_reader *reader)
{
	struct feed_item *item = reader->item;

	reader->item = --reader->backlog > 0 ? item->next : NULL;
	item_release(feed, item);
}

static void skip_all(struct feed *feed, struct feed_reader *reader)
{
	while (reader->item)
		feed_advance(feed, reader);
}

static void offer(struct feed *feed, struct feed_reader *reader, struct feed_item *item)
{
	if (item && reader->backlog < MAX_FEED_BACKLOG) {
		item->readers++;
		if (reader->backlog++ > 0)
			return;
		reader->item = item;
	} else {
		skip_all(feed, reader);
		reader->lost = true;
	}
	reader->wake(reader->userdata);
}

void feed_notify(void *userdata, const struct event *event)
{
	struct feed *feed = userdata;

	feed->sequence++;
	if (!feed->readers)
		return;

	struct feed_item *item = item_new(event, feed->sequence);
	if (item) {
		item->readers = 1;
		if (feed->last)
			feed->last->next = item;
		feed->last = item;
	}
	for (struct feed_reader *reader = feed->readers; reader; reader = reader->next)
		if (!reader->lost)
			offer(feed, reader, item);
	if (item)
		item_release(feed, item);
}

void feed_join(struct feed *feed, struct feed_reader *reader)
{
	reader->next = feed->readers;
	feed->readers = reader;
}

void feed_leave(struct feed *feed, struct feed_reader *reader)
{
	struct feed_reader **link = &feed->readers;

	skip_all(feed, reader);
	while (*link != reader)
		link = &(*link)->next;
	*link = reader->next;
}
