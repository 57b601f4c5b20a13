#include "state_fields.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "aquad/base/text.h"
#include "trailer.h"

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

int length_of(const config_setting_t *list, int most)
{
	if (!list || !(config_setting_is_list(list) || config_setting_is_array(list)))
		return NONE;
	return config_setting_length(list) <= most ? config_setting_length(list) : NONE;
}
