#include "retained_parse.h"

#include <math.h>

#include "trailer.h"

/*
 * Times are stored as counted from the save. At this one, none of them comes out as 0, for "none".
 */
#define SAVED_AT_US (2 * LONGEST_STORED_US)

static bool to_duration(double seconds, int64_t *duration_us)
{
	if (!(fabs(seconds) * US_PER_S <= LONGEST_STORED_US))
		return false;
	*duration_us = llround(seconds * US_PER_S);
	return true;
}

/* `sign` is -1 for a time that is stored as an age. One that is left out stays as it is. */
static bool read_time(const config_setting_t *group, const char *key, int sign, int64_t *at_us)
{
	double seconds = NAN;

	if (!read_optional(group, key, &seconds))
		return false;
	if (isnan(seconds))
		return true;
	if (!to_duration(sign * seconds, at_us))
		return false;
	*at_us += SAVED_AT_US;
	return true;
}

bool read_retained_channel(const config_setting_t *item, struct state *state)
{
	struct retained_channel channel = { .hidden_since_us = NEVER };
	int measure = read_word(item, "measure", measure_names), ran_out = 0;

	if (measure == NONE || !read_text(item, "name", channel.name, sizeof(channel.name)) ||
	    !read_text(item, "wiring", channel.wiring, sizeof(channel.wiring)) ||
	    !read_time(item, "manual_hold", 1, &channel.holds.manual_until_us) ||
	    !read_time(item, "calibration_hold", 1, &channel.holds.calibration_until_us) ||
	    !read_time(item, "held_for", -1, &channel.hidden_since_us))
		return false;
	config_setting_lookup_bool(item, "ran_out", &ran_out);
	channel.first_measure = (enum measure)measure;
	channel.holds.awaits_release = channel.holds.calibration_until_us != 0;
	channel.holds.ran_out = ran_out;
	state->retained.now_us = SAVED_AT_US;
	return retained_add_channel(&state->retained, &channel) == 0;
}

static bool read_day(const config_setting_t *item, struct time_on *time_on)
{
	const config_setting_t *slots = config_setting_get_member(item, "quarters");
	int count = slots ? length_of(slots, DAY_SLOTS) : 0;
	double seconds;

	for (int i = 0; i < count; i++)
		if (!document_number(config_setting_get_elem(slots, (unsigned)i), &seconds) ||
		    seconds < 0 || !to_duration(seconds, &time_on->day_us[i]))
			return false;
	return count != NONE && read_time(item, "quarter_ends", 1, &time_on->slot_ends_us);
}

bool read_retained_relay(const config_setting_t *item, struct state *state)
{
	struct retained_relay relay = { .time_on.slot_ends_us = SAVED_AT_US };
	int latch = read_word(item, "latch", latch_names);
	double counted_s;

	if (latch == NONE || !read_text(item, "name", relay.name, sizeof(relay.name)) ||
	    !read_text(item, "pin", relay.pin, sizeof(relay.pin)) ||
	    !read_number(item, "counted", &counted_s) || counted_s < 0 ||
	    !to_duration(counted_s, &relay.time_on.counted_us) || !read_day(item, &relay.time_on))
		return false;
	relay.latch = (enum latch)latch;
	state->retained.now_us = SAVED_AT_US;
	return retained_add_relay(&state->retained, &relay) == 0;
}

bool read_latched_name(const config_setting_t *item, struct state *state)
{
	struct retained_relay relay = { .latch = LATCH_MAX_ON };
	const char *name = config_setting_get_string(item);

	if (!name)
		return false;
	copy_text(relay.name, sizeof(relay.name), name);
	return retained_add_relay(&state->retained, &relay) == 0;
}
