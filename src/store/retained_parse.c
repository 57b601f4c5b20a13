#include "retained_parse.h"

static bool read_span(const config_setting_t *item, const char *key, int64_t *duration_us)
{
	double seconds;

	return read_number(item, key, &seconds) && seconds >= 0 &&
	       to_duration(seconds, duration_us);
}

bool read_retained_channel(const config_setting_t *item, struct state *state)
{
	struct retained_channel channel = { .hidden_since_us = NEVER };
	int measure = read_word(item, "measure", measure_names);

	if (measure == NONE || !read_text(item, "name", channel.name, sizeof(channel.name)) ||
	    !read_text(item, "wiring", channel.wiring, sizeof(channel.wiring)) ||
	    !read_time(item, "manual_hold", 1, &channel.holds.manual_until_us) ||
	    !read_time(item, "calibration_hold", 1, &channel.holds.calibration_until_us) ||
	    !read_time(item, "held_for", -1, &channel.hidden_since_us))
		return false;
	channel.first_measure = (enum measure)measure;
	channel.holds.awaits_release = channel.holds.calibration_until_us != 0;
	channel.holds.ran_out = read_flag(item, "ran_out");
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

	if (latch == NONE || !read_text(item, "name", relay.name, sizeof(relay.name)) ||
	    !read_text(item, "pin", relay.pin, sizeof(relay.pin)) ||
	    !read_span(item, "counted", &relay.time_on.counted_us) ||
	    !read_day(item, &relay.time_on))
		return false;
	if (config_setting_get_member(item, "run") && !read_span(item, "run", &relay.run_us))
		return false;
	relay.latch = (enum latch)latch;
	state->retained.now_us = SAVED_AT_US;
	return retained_add_relay(&state->retained, &relay) == 0;
}

bool read_retained_loop(const config_setting_t *item, struct state *state)
{
	struct retained_loop loop = { 0 };
	int action = read_word(item, "action", loop_action_names);
	int64_t age_us;

	if (action == NONE || !read_text(item, "name", loop.name, sizeof(loop.name)) ||
	    !read_text(item, "wiring", loop.wiring, sizeof(loop.wiring)) ||
	    !read_number(item, "integral", &loop.integral) || fabs(loop.integral) > 100 ||
	    !read_span(item, "age", &age_us))
		return false;
	loop.action = (enum loop_action)action;
	loop.stored_us = SAVED_AT_US - age_us;
	state->retained.now_us = SAVED_AT_US;
	return retained_add_loop(&state->retained, &loop) == 0;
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
