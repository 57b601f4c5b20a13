#include "key.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool reading_parse(const char *text, double *reading)
{
	if (strcasecmp(text, "nan") == 0)
		*reading = (double)NAN;
	else if (strcasecmp(text, "inf") == 0)
		*reading = (double)INFINITY;
	else
		return number_parse(text, reading);
	return true;
}

void refusal_list(struct refusal *why, size_t index, const char *name)
{
	size_t used = strlen(why->text);

	snprintf(why->text + used, sizeof(why->text) - used, "%s %s", index > 0 ? "," : "", name);
}

static bool set_integer(const struct key *key, int *field, const char *value, struct refusal *why)
{
	double number;

	if (!number_parse(value, &number) || number != floor(number) || number < key->min ||
	    number > key->max)
		return refuse(why, "%s is a whole number from %d to %d, not \"%s\"", key->name,
		              key->min, key->max, value);
	*field = (int)number;
	return true;
}

static bool set_number(const struct key *key, double *field, const char *value, struct refusal *why)
{
	double number;

	if (!number_parse(value, &number) || number < key->min || number > key->max)
		return refuse(why, "%s is a number from %d to %d, not \"%s\"", key->name, key->min,
		              key->max, value);
	*field = number;
	return true;
}

static bool set_word(const struct key *key, int *field, const char *value, struct refusal *why)
{
	*field = word_find(key->words, value);
	if (*field != NONE)
		return true;
	refuse(why, "%s \"%s\" is none of:", key->name, value);
	for (size_t i = 0; key->words[i]; i++)
		refusal_list(why, i, key->words[i]);
	return false;
}

static bool set_value(const struct key *key, void *field, const char *value, struct refusal *why)
{
	switch (key->type) {
	case KEY_INTEGER:
		return set_integer(key, field, value, why);
	case KEY_NUMBER:
		return set_number(key, field, value, why);
	case KEY_WORD:
		return set_word(key, field, value, why);
	case KEY_READING:
		return reading_parse(value, field) ||
		       refuse(why, "%s is a number, not \"%s\"", key->name, value);
	case KEY_TEXT:
		break;
	}
	if (strlen(value) > (size_t)key->max)
		return refuse(why, "%s has at most %d characters", key->name, key->max);
	copy_text(field, (size_t)key->max + 1, value);
	return true;
}

static bool set_pair(const struct key *keys, size_t count, void *object, const char *pair,
                     struct refusal *why)
{
	size_t length = strcspn(pair, "=");

	if (!pair[length])
		return refuse(why, "\"%s\" should be KEY=VALUE", pair);
	for (const struct key *key = keys; key < keys + count; key++)
		if (strlen(key->name) == length && strncmp(key->name, pair, length) == 0)
			return set_value(key, (char *)object + key->offset, pair + length + 1, why);
	refuse(why, "the key \"%.*s\" is none of:", (int)length, pair);
	for (size_t i = 0; i < count; i++)
		refusal_list(why, i, keys[i].name);
	return false;
}

size_t keys_append(struct key keys[MAX_KEYS], size_t count, const struct key *more, size_t offset)
{
	for (; more && more->name; more++) {
		keys[count] = *more;
		keys[count++].offset += offset;
	}
	return count;
}

bool keys_set(const struct key *keys, size_t count, void *object, const char *const *pairs,
              struct refusal *why)
{
	for (; *pairs; pairs++)
		if (!set_pair(keys, count, object, *pairs, why))
			return false;
	return true;
}

void keys_show(const struct key *keys, size_t count, const void *object, struct text *text)
{
	for (const struct key *key = keys; key < keys + count; key++) {
		const void *field = (const char *)object + key->offset;

		text_add(text, " %s=", key->name);
		if (key->type == KEY_INTEGER)
			text_add(text, "%d", *(const int *)field);
		else if (key->type == KEY_NUMBER || key->type == KEY_READING)
			text_add(text, "%g", *(const double *)field);
		else if (key->type == KEY_WORD)
			text_add(text, "%s", key->words[*(const int *)field]);
		else
			text_add(text, "%s", (const char *)field);
	}
}
