#include "records.h"

#include <string.h>

static bool is_held(const struct holds *holds)
{
	return holds->manual_until_us != 0 || holds->awaits_release;
}

int record_channel(struct retained *retained, const struct channel *channel, bool has_alarm)
{
	struct retained_channel record = {
		.first_measure = channel->first_measure,
		.holds = channel->holds,
		.hidden_since_us = is_held(&channel->holds) ? channel->hidden_since_us : NEVER,
	};

	if (record.first_measure == MEASURE_UNKNOWN && !is_held(&record.holds) && !has_alarm)
		return 0;
	copy_text(record.name, sizeof(record.name), channel->state.settings.name);
	copy_text(record.wiring, sizeof(record.wiring), channel->state.settings.wiring);
	return retained_add_channel(retained, &record);
}

int record_relay(struct retained *retained, struct relay *relay, bool has_alarm,
                 enum retain_moment moment, int64_t now_us)
{
	const struct relay_settings *settings = &relay->state.settings;
	/* For an aerator, a count that is too high is the danger. A latched relay adds no more. */
	bool ahead = moment == RETAIN_RUNNING && relay->state.duty != DUTY_AERATOR &&
	             !relay->state.latched;
	struct retained_relay record = { .latch = relay->state.latch,
		                         .run_us = relay->state.run_us };

	overfeed_count(&relay->overfeed, settings, now_us);
	record.time_on = overfeed_retain(&relay->overfeed, settings, ahead);
	if (!relay->state.latched && !overfeed_is_limited(settings) && record.run_us == 0 &&
	    !has_alarm)
		return 0;
	copy_text(record.name, sizeof(record.name), settings->name);
	copy_text(record.pin, sizeof(record.pin), settings->pin);
	return retained_add_relay(retained, &record);
}

/* With no integral, what stands in its place only softens a change, and is not worth keeping. */
static bool has_memory(const struct loop_settings *settings)
{
	return settings->integral_us > 0 || settings->mode == LOOP_MANUAL;
}

int record_loop(struct retained *retained, struct loop *loop, const char *wiring, bool has_alarm,
                int64_t now_us)
{
	const struct loop_settings *settings = &loop->state.settings;
	struct retained_loop record = {
		.action = settings->action,
		.integral = pid_integral(&loop->pid, settings),
		.stored_us = earliest(loop->recalled_us, now_us),
	};

	loop->retained_us = now_us;
	loop->retained_integral = loop->state.integral;
	if (!has_memory(settings))
		record.integral = has_alarm ? 0 : (double)NAN;
	if (isnan(record.integral))
		return 0;
	/* Past a limit it offsets an error that may be gone by the next start. */
	if (record.integral != 0)
		record.integral = loop_clamp(settings, record.integral);
	copy_text(record.name, sizeof(record.name), settings->name);
	copy_text(record.wiring, sizeof(record.wiring), wiring);
	return retained_add_loop(retained, &record);
}

void recall_loop(struct loop *loop, const struct retained_loop *record, const char *wiring)
{
	const struct loop_settings *settings = &loop->state.settings;

	if (record->action != settings->action || !has_memory(settings))
		return;
	pid_set_integral(&loop->pid, settings, record->integral);
	loop->retained_integral = record->integral;
	/* On another sensor it may be other water, which is no more to be trusted than an old one.
	 */
	loop->recalled_us = record->stored_us;
	if (strcmp(record->wiring, wiring) != 0)
		loop->recalled_us -= LONGEST_AWAY_US;
}

void recall_channel(struct channel *channel, const struct retained_channel *record)
{
	channel->first_measure = record->first_measure;
	channel->holds = record->holds;
	channel->hidden_since_us = record->hidden_since_us;
	channel->unsaved = true;
}

void recall_relay(struct relay *relay, const struct retained_relay *record, int64_t now_us)
{
	overfeed_init(&relay->overfeed, &record->time_on, now_us);
	relay_set_latch(relay, record->latch);
	relay->state.run_us = record->run_us;
}

/* 0 and NEVER stand for no time at all. */
static void shift(int64_t *at_us, int64_t shift_us)
{
	if (*at_us != 0 && *at_us != NEVER)
		*at_us += shift_us;
}

int records_copy(struct retained *to, const struct retained *from, int64_t shift_us)
{
	int r = 0;

	for (int i = 0; i < from->channel_count && r == 0; i++) {
		struct retained_channel record = from->channels[i];

		shift(&record.holds.manual_until_us, shift_us);
		shift(&record.holds.calibration_until_us, shift_us);
		shift(&record.hidden_since_us, shift_us);
		r = retained_add_channel(to, &record);
	}
	for (int i = 0; i < from->relay_count && r == 0; i++) {
		struct retained_relay record = from->relays[i];

		record.time_on.slot_ends_us += shift_us;
		r = retained_add_relay(to, &record);
	}
	for (int i = 0; i < from->loop_count && r == 0; i++) {
		struct retained_loop record = from->loops[i];

		record.stored_us += shift_us;
		r = retained_add_loop(to, &record);
	}
	return r;
}

bool records_depend_on_the_date(const struct retained *retained)
{
	for (int i = 0; i < retained->channel_count; i++)
		if (is_held(&retained->channels[i].holds))
			return true;
	for (int i = 0; i < retained->relay_count; i++)
		if (time_on_day_us(&retained->relays[i].time_on) > 0)
			return true;
	return retained->alarm_count > 0 || retained->loop_count > 0;
}
