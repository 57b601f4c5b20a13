#include "panel.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(ALARM_KIND_COUNT <= ALARM_KINDS, "each has its ids");

static int subject_of(const struct alarm_key *key, const struct layout *layout)
{
	if (key->about == ABOUT_BUS)
		return SUBJECT_BUS;
	if (key->about == ABOUT_AQUAD)
		return SUBJECT_AQUAD;
	for (int i = 0; i < SUBJECT_BUS; i++)
		if (*key->subject == *layout->names[i] &&
		    strcmp(key->subject, layout->names[i]) == 0)
			return i;
	return SUBJECT_UNKNOWN;
}

static int id_of(const struct alarm *alarm, const struct layout *layout)
{
	return (int)alarm->kind * SUBJECTS + subject_of(&alarm->key, layout);
}

static struct row row_of(const struct alarm *alarm, const struct layout *layout)
{
	bool past = alarm->excursion.phase == EXCURSION_PAST;
	struct row row = {
		.id = id_of(alarm, layout),
		.kind = alarm_kind_names[alarm->kind],
		.about = ROW_OTHER,
		.critical = alarm->severity == ALARM_CRITICAL,
		.active = alarm->state.active,
		.unacknowledged = alarm->state.unacknowledged,
		.shelved = alarm->state.shelved,
		.sounding = alarm->sounding,
		.under = past && alarm->excursion.side == SIDE_LOW,
		.over = past && alarm->excursion.side == SIDE_HIGH,
	};

	if (alarm->kind == ALARM_LIMIT)
		row.about = ROW_LIMIT;
	else if (alarm->kind == ALARM_FAULT || alarm->kind == ALARM_HOLD)
		row.about = ROW_FAULT_OR_HOLD;
	else if (alarm->kind == ALARM_RESTART)
		row.about = ROW_RESTART;
	for (int i = 0; i < PROBES; i++)
		row.probes |= (alarm->channels >> layout->channels[i] & 1) << i;
	return row;
}

void panel_read(struct panel *panel, const struct analyzer *analyzer, const struct layout *layout)
{
	const struct alarm *alarm;

	panel->count = 0;
	for (int at = 0; (alarm = analyzer_next_alarm(analyzer, &at));) {
		if (panel->count == MOST_ROWS)
			abort();
		panel->rows[panel->count++] = row_of(alarm, layout);
	}
	panel->dropped_by_alarm =
		analyzer_relay(analyzer, layout->relays[ALARM])->cause == CAUSE_ALARM;
	for (int i = 0; i < PROBES; i++) {
		const struct channel_state *channel =
			analyzer_channel(analyzer, layout->channels[i]);

		panel->held[i] = channel->hold != HOLD_NONE;
		panel->constants[i] = channel->constants;
	}
}

bool panel_press(const struct press *press, struct analyzer *analyzer, const struct layout *layout,
                 int64_t now_us)
{
	const struct alarm *alarm;
	int at = 0;

	do
		alarm = analyzer_next_alarm(analyzer, &at);
	while (alarm && id_of(alarm, layout) != press->id);
	if (!alarm)
		return false;
	if (press->button == PRESS_ACK)
		return analyzer_acknowledge(analyzer, &alarm->key, now_us);
	if (press->button == PRESS_UNSHELVE)
		return analyzer_unshelve(analyzer, &alarm->key, now_us);
	return analyzer_shelve(analyzer, &alarm->key, alarm->severity, press->duration_us, now_us);
}
