#include "state_fields.h"

#include <math.h>
#include <string.h>
#include <time.h>

void add_string(struct text *text, const char *key, const char *value)
{
	text_add(text, " %s = ", key);
	document_quote(text, value);
	text_add(text, ";");
}

void add_number(struct text *text, const char *key, double value)
{
	if (!isfinite(value))
		return;
	text_add(text, " %s = ", key);
	document_add_number(text, value);
	text_add(text, ";");
}

void add_date(struct text *text, const char *key, int64_t wall_s)
{
	time_t time = (time_t)wall_s;
	struct tm date;
	char words[48];

	if (wall_s > 0 && gmtime_r(&time, &date) &&
	    strftime(words, sizeof(words), STATE_DATE_FORMAT, &date))
		add_string(text, key, words);
}

void add_seconds(struct text *text, const char *key, int64_t duration_us)
{
	duration_us = latest(earliest(duration_us, LONGEST_STORED_US), -LONGEST_STORED_US);
	add_number(text, key, (double)duration_us / US_PER_S);
}

void add_flag(struct text *text, const char *key, bool value)
{
	if (value)
		text_add(text, " %s = true;", key);
}

bool read_flag(const config_setting_t *group, const char *key)
{
	int value = 0;

	config_setting_lookup_bool(group, key, &value);
	return value;
}

bool read_text(const config_setting_t *group, const char *key, char *text, size_t size)
{
	const char *value;

	if (!config_setting_lookup_string(group, key, &value) || strlen(value) >= size)
		return false;
	copy_text(text, size, value);
	return true;
}

int read_word(const config_setting_t *group, const char *key, const char *const *words)
{
	char word[NAME_SIZE];

	return read_text(group, key, word, sizeof(word)) ? word_find(words, word) : NONE;
}

bool read_number(const config_setting_t *group, const char *key, double *number)
{
	return document_number(config_setting_get_member(group, key), number) && isfinite(*number);
}

bool read_optional(const config_setting_t *group, const char *key, double *number)
{
	return !config_setting_get_member(group, key) || read_number(group, key, number);
}

bool read_date(const config_setting_t *group, const char *key, int64_t *wall_s)
{
	struct tm date = { 0 };
	char words[48];

	if (!config_setting_get_member(group, key))
		return true;
	if (!read_text(group, key, words, sizeof(words)) ||
	    !strptime(words, STATE_DATE_FORMAT, &date))
		return false;
	*wall_s = latest(timegm(&date), 0);
	return true;
}

bool to_duration(double seconds, int64_t *duration_us)
{
	if (!(fabs(seconds) * US_PER_S <= LONGEST_STORED_US))
		return false;
	*duration_us = llround(seconds * US_PER_S);
	return true;
}

bool read_time(const config_setting_t *group, const char *key, int sign, int64_t *at_us)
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

int length_of(const config_setting_t *list, int most)
{
	if (!list || !(config_setting_is_list(list) || config_setting_is_array(list)))
		return NONE;
	return config_setting_length(list) <= most ? config_setting_length(list) : NONE;
}
