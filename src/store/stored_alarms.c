#include "stored_alarms.h"

#include <math.h>

/* A double holds any count or span that is true, and these keep a false one from overflowing. */
#define MOST_COUNT 1e9
#define MOST_AWAY_S 1e12
#define MOST_DECIMALS 4

static void add_shown(struct text *text, const char *key, const char *decimals_key,
                      struct shown_value shown)
{
	add_number(text, key, shown.value);
	add_number(text, decimals_key, shown.decimals);
}

static void add_excursion(struct text *text, const struct excursion *excursion)
{
	text_add(text, "\n    reading = {");
	add_string(text, "side", side_names[excursion->side]);
	add_string(text, "source", source_names[excursion->source]);
	add_string(text, "unit", excursion->unit);
	add_number(text, "limit", excursion->limit);
	add_number(text, "clears_at", excursion->clears_at);
	add_shown(text, "last", "last_decimals", excursion->last);
	add_shown(text, "worst", "worst_decimals", excursion->worst);
	text_add(text, " };");
}

static void add_state(struct text *text, const struct alarm *alarm, int64_t now_us)
{
	add_flag(text, "raised", alarm->state.raised);
	add_flag(text, "active", alarm->state.active);
	add_flag(text, "unacknowledged", alarm->state.unacknowledged);
	if (alarm->state.active && !alarm->state.unacknowledged)
		add_seconds(text, "acknowledged_for", now_us - alarm->acknowledged_us);
	if (alarm->state.shelved)
		add_seconds(text, "shelved", alarm->shelved_until_us - now_us);
	add_string(text, "side", side_names[alarm->side]);
	add_string(text, "delay", delay_phase_names[alarm->delay]);
	add_seconds(text, "waited", alarm->waited_us);
}

void add_stored_alarm(struct text *text, const struct alarm *alarm, int64_t now_us)
{
	add_string(text, "name", alarm->key.name);
	add_string(text, "about", alarm_about_names[alarm->key.about]);
	add_string(text, "subject", alarm->key.subject);
	add_string(text, "severity", alarm_severity_names[alarm->severity]);
	add_string(text, "stays", alarm_memory_names[alarm->memory]);
	add_state(text, alarm, now_us);
	text_add(text, "\n   ");
	add_number(text, "count", alarm->count);
	add_date(text, "first", alarm->first_wall_s);
	add_date(text, "since", alarm->since_wall_s);
	add_date(text, "ended", alarm->state.active ? 0 : alarm->ended_wall_s);
	if (alarm->kind == ALARM_RESTART)
		add_number(text, "away", (double)alarm->away_s);
	add_string(text, "text", alarm->text);
	if (alarm->excursion.side != SIDE_NONE)
		add_excursion(text, &alarm->excursion);
}

static bool read_shown(const config_setting_t *group, const char *key, const char *decimals_key,
                       struct shown_value *shown)
{
	double decimals;

	if (!read_number(group, key, &shown->value) ||
	    !read_number(group, decimals_key, &decimals) || decimals < 0 ||
	    decimals > MOST_DECIMALS)
		return false;
	shown->decimals = (int)decimals;
	return true;
}

static bool read_excursion(const config_setting_t *group, struct alarm *alarm)
{
	struct excursion *excursion = &alarm->excursion;

	if (!group)
		return true;

	int side = read_word(group, "side", side_names);
	int source = read_word(group, "source", source_names);
	if (side == NONE || source == NONE)
		return false;
	excursion->side = (enum side)side;
	excursion->source = (enum source)source;
	excursion->phase = alarm->state.raised ? EXCURSION_UNSEEN : EXCURSION_BACK;
	return read_text(group, "unit", excursion->unit, sizeof(excursion->unit)) &&
	       read_number(group, "limit", &excursion->limit) &&
	       read_number(group, "clears_at", &excursion->clears_at) &&
	       read_shown(group, "last", "last_decimals", &excursion->last) &&
	       read_shown(group, "worst", "worst_decimals", &excursion->worst);
}

static bool read_words(const config_setting_t *item, struct alarm *alarm)
{
	int about = read_word(item, "about", alarm_about_names);
	int severity = read_word(item, "severity", alarm_severity_names);
	int memory = read_word(item, "stays", alarm_memory_names);
	int side = read_word(item, "side", side_names);
	int delay = read_word(item, "delay", delay_phase_names);

	if (about == NONE || severity == NONE || memory == NONE || side == NONE || delay == NONE)
		return false;
	alarm->key.about = (enum alarm_about)about;
	alarm->severity = (enum alarm_severity)severity;
	alarm->memory = (enum alarm_memory)memory;
	alarm->side = (enum side)side;
	alarm->delay = (enum delay_phase)delay;
	return read_text(item, "name", alarm->key.name, NAME_SIZE) &&
	       read_text(item, "subject", alarm->key.subject, NAME_SIZE) &&
	       read_text(item, "text", alarm->text, sizeof(alarm->text));
}

static bool read_times(const config_setting_t *item, struct alarm *alarm)
{
	double waited_s, away_s = 0;

	if (!read_optional(item, "away", &away_s) || fabs(away_s) > MOST_AWAY_S)
		return false;
	alarm->away_s = (int64_t)away_s;
	return read_number(item, "waited", &waited_s) && waited_s >= 0 &&
	       to_duration(waited_s, &alarm->waited_us) &&
	       read_time(item, "acknowledged_for", -1, &alarm->acknowledged_us) &&
	       read_time(item, "shelved", 1, &alarm->shelved_until_us) &&
	       read_date(item, "first", &alarm->first_wall_s) &&
	       read_date(item, "since", &alarm->since_wall_s) &&
	       read_date(item, "ended", &alarm->ended_wall_s);
}

bool read_stored_alarm(const config_setting_t *item, struct state *state)
{
	struct alarm alarm = { .acknowledged_us = SAVED_AT_US };
	double count;

	if (!read_words(item, &alarm) || !read_times(item, &alarm) ||
	    !read_number(item, "count", &count) || count < 0 || count > MOST_COUNT)
		return false;
	alarm.kind = alarm_kind_of(alarm.key.name);
	alarm.count = (uint32_t)count;
	alarm.state = (struct alarm_state){ read_flag(item, "raised"), read_flag(item, "active"),
		                            read_flag(item, "unacknowledged"),
		                            alarm.shelved_until_us != 0 };
	state->retained.now_us = SAVED_AT_US;
	return read_excursion(config_setting_get_member(item, "reading"), &alarm) &&
	       retained_add_alarm(&state->retained, &alarm) == 0;
}
