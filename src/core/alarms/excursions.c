/* Readings against their limits. */
#include <math.h>

#include "findings.h"
#include "round.h"
#include "water.h"

static struct excursion excursion_of(const struct channel_state *channel, enum source source,
                                     enum side side, double limit, double clears_at)
{
	struct excursion excursion = {
		side,  source,    EXCURSION_PAST,
		limit, clears_at, water_shown(channel, source, water_now(channel, source))
	};

	copy_text(excursion.unit, sizeof(excursion.unit), water_unit(channel, source));
	return excursion;
}

/* A deadband that is left out takes at most half of the room that there is to clear in. */
static double clearing_value(const struct alarm_settings *limit,
                             const struct channel_state *channel, enum side side)
{
	struct range range = water_range(channel, limit->source);
	double value = side == SIDE_LOW ? limit->below : limit->above;
	double room = side == SIDE_LOW ? fmin(limit->above, range.max) - value
	                               : value - fmax(limit->below, range.min);
	double deadband = limit->deadband;

	if (isnan(deadband))
		deadband =
			fmin(water_clear_change(channel, limit->source, value), fmax(room / 2, 0));
	return side == SIDE_LOW ? value + deadband : value - deadband;
}

/* The side of the limit that the value is past; or else the one that it was, if any. */
static enum side side_in_question(const struct alarm_list *list, const struct alarm_settings *limit,
                                  const char *subject, double value)
{
	if (value < limit->below)
		return SIDE_LOW;
	if (value > limit->above)
		return SIDE_HIGH;

	const struct alarm_record *record =
		alarm_list_find(list, limit->name, ABOUT_CHANNEL, subject);
	return record ? record->alarm.side : SIDE_NONE;
}

/* Within the deadband the delay only pauses, so that noise cannot keep an alarm from coming. */
static enum condition condition_of(const struct excursion *excursion)
{
	double sign = excursion->side == SIDE_LOW ? -1 : 1, value = sign * excursion->last.value;

	if (value > sign * excursion->limit)
		return CONDITION_PRESENT;
	return value > sign * excursion->clears_at ? CONDITION_UNDECIDED : CONDITION_ABSENT;
}

static void watch_limit(struct alarm_list *list, const struct alarm_settings *limit,
                        const struct channel_state *channel, int index)
{
	double value = water_now(channel, limit->source);
	enum side side = side_in_question(list, limit, channel->settings.name, value);

	if (side == SIDE_NONE || !channel->settings.enabled)
		return;

	struct excursion excursion = excursion_of(channel, limit->source, side,
	                                          side == SIDE_LOW ? limit->below : limit->above,
	                                          clearing_value(limit, channel, side));
	/* It may be the missing tank that was past the limit. */
	bool unseen = (isnan(value) ||
	               (channel->misses_a_tank && condition_of(&excursion) != CONDITION_PRESENT)) &&
	              !isnan(excursion.limit);
	round_report(list,
	             &(struct finding){
			     .name = limit->name,
			     .about = ABOUT_CHANNEL,
			     .subject = channel->settings.name,
			     .condition = unseen ? CONDITION_UNDECIDED : condition_of(&excursion),
			     .severity = limit->severity,
			     .channels = index_bit(index),
			     .delay_us = limit->delay_us,
			     .latch = limit->latch,
			     .excursion = unseen ? NULL : &excursion,
			     .text = limit->label,
		     });
}

/* The relay's own off_delay is the alarm's delay, and runs on between `on` and `off`. */
static void watch_low_limit(struct alarm_list *list, struct relay *relay,
                            const struct channel_state *channel)
{
	const struct relay_settings *settings = &relay->state.settings;
	struct excursion excursion =
		excursion_of(channel, settings->source, SIDE_LOW, settings->on, settings->off);
	bool unseen = isnan(excursion.last.value) ||
	              (channel->misses_a_tank && excursion.last.value >= settings->on);

	if (!unseen)
		relay->tripped =
			relay_is_past_set_point(settings, excursion.last.value, relay->tripped);
	if (!unseen && !relay->tripped)
		return;
	if (excursion.last.value >= settings->on)
		excursion.phase = EXCURSION_DEADBAND;
	round_report(list, &(struct finding){
				   .kind = ALARM_LOW,
				   .about = ABOUT_CHANNEL,
				   .subject = channel->settings.name,
				   .condition = unseen ? CONDITION_UNDECIDED : CONDITION_PRESENT,
				   .severity = ALARM_CRITICAL,
				   .channels = index_bit(settings->channel),
				   .delay_us = settings->off_delay_us,
				   .excursion = unseen ? NULL : &excursion,
				   .text = "",
			   });
}

void find_excursions(struct alarm_list *list, struct plant *plant)
{
	for (int i = 0; i < plant->limit_count; i++) {
		const struct index_list *channels = &plant->limits[i].channels;

		for (int k = 0; k < channels->count; k++)
			watch_limit(list, &plant->limits[i],
			            plant_channel(plant, channels->items[k]), channels->items[k]);
	}
	for (int i = 0; i < plant->relay_count; i++) {
		struct relay *relay = &plant->relays[i].relay;
		const struct channel_state *channel =
			plant_channel(plant, relay->state.settings.channel);

		if (relay_has_low_limit(&relay->state.settings) && channel->settings.enabled)
			watch_low_limit(list, relay, channel);
		else
			relay->tripped = false;
	}
}
