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
	else if (alarm->kind == ALARM_BLOCKED)
		row.about = ROW_BLOCKED;
	for (int i = 0; i < WATERS; i++)
		row.probes |= (alarm->channels >> layout->channels[i] & 1) << i;
	return row;
}

static struct card card_of(const struct analyzer *analyzer, int index)
{
	const struct loop_state *loop = analyzer_loop(analyzer, index);
	const struct channel_state *channel = analyzer_channel(analyzer, loop->settings.channel);
	/* A vote's held tank goes on asking for air. */
	bool asks = loop->duty == DUTY_AERATOR && channel->voters && channel->hold == HOLD_NONE &&
	            loop->value < loop->settings.set_point;
	bool live = channel->status == STATUS_OK && (channel->hidden_by == HOLD_NONE || asks) &&
	            !channel->may_read_bucket && !channel->misses_a_tank;

	return (struct card){ .value = loop->value,
		              .output = loop->output,
		              .integral = loop->integral,
		              .in_control = live && loop->settings.mode == LOOP_AUTO,
		              .at_limit = loop->limit != LOOP_LIMIT_NONE ||
		                          loop->cause != LOOP_CAUSE_MODE,
		              .voters = channel->voters,
		              .sampled_us = channel->sampled_us };
}

static void read_equipment(struct panel *panel, const struct analyzer *analyzer,
                           const struct layout *layout)
{
	for (int i = 0; i < RELAYS; i++) {
		if (!is_pump(i) || layout->relays[i] == NONE)
			continue;

		const struct relay_state *relay = analyzer_relay(analyzer, layout->relays[i]);
		panel->day_is_used_up[i] = relay->day_us >= relay->settings.max_per_day_us;
	}
	for (int i = 0; i < WATERS && layout->loops[i] != NONE; i++)
		panel->cards[i] = card_of(analyzer, layout->loops[i]);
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
	read_equipment(panel, analyzer, layout);
	for (int i = 0; i < PROBES && layout->channels[i] != NONE; i++) {
		const struct channel_state *channel =
			analyzer_channel(analyzer, layout->channels[i]);

		panel->held[i] = channel->hold != HOLD_NONE;
		panel->hidden[i] = channel->hidden_by != HOLD_NONE || channel->may_read_bucket;
		panel->counted[i] =
			panel->cards[water_of_probe(i)].voters >> layout->channels[i] & 1;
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
