/* The list's records. They are kept sorted, so that a thousand alarms slow no relay. */
#include "list.h"

#include <stdlib.h>
#include <string.h>

void alarm_list_clear(struct alarm_list *list)
{
	for (int i = 0; i < list->count; i++)
		free(list->records[i]);
	free((void *)list->records);
	*list = (struct alarm_list){ 0 };
}

static int order_of(const struct alarm_key *key, const char *name, enum alarm_about about,
                    const char *subject)
{
	int order = strcasecmp(key->name, name);

	if (order == 0)
		order = (int)key->about - (int)about;
	return order ? order : strcasecmp(key->subject, subject);
}

/* The index of the first record that does not come before the key. */
static int place_of(const struct alarm_list *list, const char *name, enum alarm_about about,
                    const char *subject)
{
	int low = 0, high = list->count;

	while (low < high) {
		int middle = low + (high - low) / 2;

		if (order_of(&list->records[middle]->alarm.key, name, about, subject) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct alarm_record *alarm_list_find(const struct alarm_list *list, const char *name,
                                     enum alarm_about about, const char *subject)
{
	int at = place_of(list, name, about, subject);

	return at < list->count &&
	                       order_of(&list->records[at]->alarm.key, name, about, subject) == 0
	               ? list->records[at]
	               : NULL;
}

void alarm_list_remove(struct alarm_list *list, int index)
{
	free(list->records[index]);
	for (list->count--; index < list->count; index++)
		list->records[index] = list->records[index + 1];
}

/* Only entries that keep coming and going, with nobody to acknowledge them, can fill the list. */
static bool drop_oldest_ended(struct alarm_list *list)
{
	int oldest = NONE;

	for (int i = 0; i < list->count; i++) {
		const struct alarm *alarm = &list->records[i]->alarm;

		if (!alarm->state.raised && alarm->delay == DELAY_IDLE &&
		    (oldest == NONE ||
		     alarm->since_wall_s < list->records[oldest]->alarm.since_wall_s))
			oldest = i;
	}
	if (oldest != NONE)
		alarm_list_remove(list, oldest);
	return oldest != NONE;
}

static bool make_room(struct alarm_list *list)
{
	if (list->count == MAX_ALARMS)
		return drop_oldest_ended(list);

	void *grown = reallocarray((void *)list->records, (size_t)list->count + 1, sizeof(void *));
	if (grown)
		list->records = (struct alarm_record **)grown;
	return grown != NULL;
}

struct alarm_record *alarm_list_get(struct alarm_list *list, const char *name,
                                    enum alarm_about about, const char *subject)
{
	struct alarm_record *record = alarm_list_find(list, name, about, subject);

	if (record || !make_room(list) || !(record = calloc(1, sizeof(*record))))
		return record;

	int at = place_of(list, name, about, subject);
	for (int i = list->count++; i > at; i--)
		list->records[i] = list->records[i - 1];
	list->records[at] = record;
	copy_text(record->alarm.key.name, NAME_SIZE, name);
	copy_text(record->alarm.key.subject, NAME_SIZE, subject);
	record->alarm.key.about = about;
	record->alarm.kind = alarm_kind_of(name);
	return record;
}

static int compare_records(const void *a, const void *b)
{
	const struct alarm_key *key = &(*(struct alarm_record *const *)b)->alarm.key;

	return order_of(&(*(struct alarm_record *const *)a)->alarm.key, key->name, key->about,
	                key->subject);
}

void alarm_list_sort(struct alarm_list *list)
{
	if (list->count > 0)
		qsort((void *)list->records, (size_t)list->count, sizeof(void *), compare_records);
}
