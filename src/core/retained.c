#include "aquad/core/retained.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Returns the array with the record at its end, or NULL. */
static void *append(void *records, int *count, int most, const void *record, size_t size)
{
	char *grown = records;
	size_t kept = (size_t)(*count < most ? *count : most - 1);

	if (*count == most)
		memmove(grown, grown + size, kept * size);
	else
		grown = reallocarray(records, kept + 1, size);
	if (!grown)
		return NULL;
	memcpy(grown + kept * size, record, size);
	*count = (int)kept + 1;
	return grown;
}

int retained_add_channel(struct retained *retained, const struct retained_channel *channel)
{
	void *channels = append(retained->channels, &retained->channel_count, MAX_RETAINED, channel,
	                        sizeof(*channel));

	if (!channels)
		return -ENOMEM;
	retained->channels = channels;
	return 0;
}

int retained_add_relay(struct retained *retained, const struct retained_relay *relay)
{
	void *relays = append(retained->relays, &retained->relay_count, MAX_RETAINED, relay,
	                      sizeof(*relay));

	if (!relays)
		return -ENOMEM;
	retained->relays = relays;
	return 0;
}

int retained_add_loop(struct retained *retained, const struct retained_loop *loop)
{
	void *loops =
		append(retained->loops, &retained->loop_count, MAX_RETAINED, loop, sizeof(*loop));

	if (!loops)
		return -ENOMEM;
	retained->loops = loops;
	return 0;
}

int retained_add_alarm(struct retained *retained, const struct alarm *alarm)
{
	void *alarms =
		append(retained->alarms, &retained->alarm_count, MAX_ALARMS, alarm, sizeof(*alarm));

	if (!alarms)
		return -ENOMEM;
	retained->alarms = alarms;
	return 0;
}

void retained_clear(struct retained *retained)
{
	free(retained->channels);
	free(retained->relays);
	free(retained->loops);
	free(retained->alarms);
	*retained = (struct retained){ 0 };
}

int64_t time_on_day_us(const struct time_on *time_on)
{
	int64_t sum_us = 0;

	for (int i = 0; i < DAY_SLOTS; i++)
		sum_us += time_on->day_us[i];
	return sum_us;
}
