#include "annunciator.h"

static int64_t sounds_from_us(const struct alarm *alarm, const struct relay_settings *horn)
{
	if (alarm->state.shelved)
		return NEVER;
	if (alarm->state.unacknowledged)
		return INT64_MIN;
	return horn->repeat_us > 0 ? alarm->acknowledged_us + horn->repeat_us : NEVER;
}

int64_t annunciator_input(const struct alarm_list *list, const struct relay_settings *relay,
                          struct relay_input *input)
{
	uint32_t watched = relay->channels.count ? index_list_bits(&relay->channels) : UINT32_MAX;
	int64_t next_us = NEVER;

	input->alarmed = list->lost;
	for (int i = 0; i < list->count; i++) {
		struct alarm *alarm = &list->records[i]->alarm;

		if (!alarm->state.active || alarm->severity != ALARM_CRITICAL ||
		    !alarm_concerns(alarm, watched))
			continue;
		if (relay->mode == RELAY_ALARM) {
			input->low_alarm |= alarm->kind == ALARM_LOW;
			input->alarmed |= alarm->kind != ALARM_LOW;
		} else if (list->now_us >= sounds_from_us(alarm, relay)) {
			alarm->sounding = input->alarmed = true;
		} else {
			next_us = earliest(next_us, sounds_from_us(alarm, relay));
		}
	}
	return next_us;
}
