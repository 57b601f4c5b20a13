/* The analyzer's retained values: when to store them, and how they come back. */
#include <stdlib.h>

#include "alarms/alarms.h"
#include "records.h"

/* A board with no clock of its own learns the date late, and stored times count from the date. */
#define DATE_JUMP_S 1

/* Dates are cut to whole seconds, and a smaller jump goes unseen. */
#define DATE_ERROR_S (2 + DATE_JUMP_S)

bool analyzer_has_unsaved(const struct analyzer *analyzer)
{
	const struct plant *plant = &analyzer->plant;

	if (analyzer->alarms.unsaved)
		return true;
	for (int i = 0; i < plant->channel_count; i++)
		if (plant->channels[i].channel.unsaved)
			return true;
	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay *relay = &plant->relays[i].relay;
		if (relay->unsaved ||
		    overfeed_has_unsaved(&relay->overfeed, &relay->state.settings))
			return true;
	}
	for (int i = 0; i < plant->loop_count; i++)
		if (plant->loops[i].loop.unsaved)
			return true;
	return analyzer->retained_date_offset_s != NEVER &&
	       llabs(analyzer->date_offset_s - analyzer->retained_date_offset_s) > DATE_JUMP_S;
}

int analyzer_retain(struct analyzer *analyzer, struct retained *retained, enum retain_moment moment,
                    int64_t now_us, int64_t wall_s)
{
	struct plant *plant = &analyzer->plant;
	int r = records_copy(retained, &analyzer->absent, 0);

	retained->now_us = now_us;
	retained->wall_s = wall_s;
	for (int i = 0; i < plant->channel_count && r == 0; i++) {
		struct channel *channel = &plant->channels[i].channel;

		r = record_channel(retained, channel,
		                   alarms_mention(&analyzer->alarms, &channel->state));
		channel->unsaved = false;
	}
	for (int i = 0; i < plant->relay_count && r == 0; i++) {
		struct relay *relay = &plant->relays[i].relay;
		bool has_alarm =
			alarms_name(&analyzer->alarms, ABOUT_RELAY, relay->state.settings.name);

		r = record_relay(retained, relay, has_alarm, moment, now_us);
		relay->unsaved = false;
	}
	for (int i = 0; i < plant->loop_count && r == 0; i++) {
		struct loop *loop = &plant->loops[i].loop;
		bool has_alarm =
			alarms_name(&analyzer->alarms, ABOUT_LOOP, loop->state.settings.name);

		r = record_loop(retained, loop,
		                plant_channel(plant, loop->state.settings.channel)->settings.wiring,
		                has_alarm, now_us);
		loop->unsaved = false;
	}
	if (r == 0)
		r = alarms_retain(&analyzer->alarms, retained);
	analyzer->date_offset_s = wall_s - now_us / US_PER_S;
	analyzer->retained_date_offset_s =
		records_depend_on_the_date(retained) ? analyzer->date_offset_s : NEVER;
	return r;
}

int analyzer_recall(struct analyzer *analyzer, const struct retained *retained, int64_t now_us,
                    int64_t wall_s)
{
	/* A date that has gone back says nothing of the time away, and no hold may end early. */
	int64_t away_us = latest(wall_s - retained->wall_s - DATE_ERROR_S, 0) * US_PER_S;
	int64_t shift_us = now_us - away_us - retained->now_us;
	int r = records_copy(&analyzer->absent, retained, shift_us);

	/* Nor may dosing go on from an integral of unknown age. */
	for (int i = 0; i < analyzer->absent.loop_count; i++)
		if (wall_s < retained->wall_s - DATE_ERROR_S)
			analyzer->absent.loops[i].stored_us -= LONGEST_AWAY_US;
	return r < 0 ? r : alarms_recall(&analyzer->alarms, retained, shift_us, now_us, wall_s);
}

void analyzer_count_unrecorded(struct analyzer *analyzer, int64_t duration_us)
{
	for (int i = 0; i < analyzer->plant.relay_count; i++) {
		struct relay *relay = &analyzer->plant.relays[i].relay;

		if (overfeed_is_limited(&relay->state.settings))
			relay->unrecorded_us = latest(relay->unrecorded_us, duration_us);
	}
}

void analyzer_latch_unknown_counts(struct analyzer *analyzer, bool lost)
{
	for (int i = 0; i < analyzer->plant.loop_count; i++)
		analyzer->plant.loops[i].loop.memory_lost |= lost;
	for (int i = 0; i < analyzer->plant.relay_count; i++) {
		struct relay *relay = &analyzer->plant.relays[i].relay;

		if (!overfeed_is_limited(&relay->state.settings) || relay->state.latched)
			continue;
		if (lost)
			relay_set_latch(relay, LATCH_STATE);
		else
			relay->unstorable = true;
	}
}
