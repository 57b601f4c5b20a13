#include "result.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "aquad/base/text.h"
#include "terminal.h"

/* The object of an array whose `key` is `text`; or NULL. */
static const json_t *find_by(const json_t *array, const char *key, const char *text)
{
	for (size_t i = 0; i < json_array_size(array); i++)
		if (field_is(json_array_get(array, i), key, text))
			return json_array_get(array, i);
	return NULL;
}

const json_t *schema_key(const json_t *schema, const char *path)
{
	const char *dot = strrchr(path, '.');
	char name[NAME_SIZE];
	const json_t *section;

	snprintf(name, sizeof(name), "%.*s", dot ? (int)strcspn(path, ".") : 0, path);
	section = find_by(json_object_get(schema, "sections"), "name", name);
	return find_by(json_object_get(section, "keys"), "key", dot ? dot + 1 : path);
}

const char *phrase_for(const struct phrase *phrases, const char *word)
{
	for (; phrases->word; phrases++)
		if (strcmp(phrases->word, word) == 0)
			return phrases->text;
	return word;
}

struct words fixed_words(double number, int decimals)
{
	struct words words = { NO_NUMBER };
	double scale = pow(10, decimals);

	/* Adding zero turns -0 into 0. */
	if (!isnan(number))
		snprintf(words.text, sizeof(words.text), "%.*f", decimals,
		         round(number * scale) / scale + 0.0);
	return words;
}

struct words span_words(double duration_s)
{
	static const struct {
		const char *name;
		double size_s;
	} units[] = { { "d", 86400 }, { "h", 3600 }, { "min", 60 }, { "s", 1 } };
	double left_s = round(fmax(duration_s, 0));
	struct words words;
	double rest = 0;
	size_t i = 0;
	int length;

	while (i + 1 < ARRAY_SIZE(units) && left_s < units[i].size_s)
		i++;
	length = snprintf(words.text, sizeof(words.text), "%.0f%s", floor(left_s / units[i].size_s),
	                  units[i].name);
	if (i + 1 < ARRAY_SIZE(units))
		rest = floor(fmod(left_s, units[i].size_s) / units[i + 1].size_s);
	if (rest > 0)
		snprintf(words.text + length, sizeof(words.text) - (size_t)length, " %.0f%s", rest,
		         units[i + 1].name);
	return words;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* every caller passes a literal */
struct words date_words(double unix_s, const char *format)
{
	struct words words = { "never" };
	time_t seconds = unix_s > 0 ? (time_t)unix_s : 0;
	struct tm local;

	if (seconds > 0 && localtime_r(&seconds, &local))
		strftime(words.text, sizeof(words.text), format, &local);
	return words;
}
#pragma GCC diagnostic pop

static void add_scalar(struct text *text, const json_t *value)
{
	if (json_is_string(value))
		text_add(text, "%s", json_string_value(value));
	else if (json_is_number(value))
		text_add(text, "%.10g", json_number_value(value));
	else if (json_is_boolean(value))
		text_add(text, "%s", json_is_true(value) ? "true" : "false");
}

static void add_group(struct text *text, const json_t *group)
{
	add_scalar(text, group);
	for (size_t i = 0; i < json_array_size(group); i++) {
		text_add(text, "%s", i > 0 ? ", " : "");
		add_scalar(text, json_array_get(group, i));
	}
}

char *value_text(const json_t *value)
{
	struct text text = { 0 };
	char *copy;

	if (!json_is_array(json_array_get(value, 0)))
		add_group(&text, value);
	for (size_t i = 0; json_is_array(json_array_get(value, i)); i++) {
		text_add(&text, "%s", i > 0 ? "; " : "");
		add_group(&text, json_array_get(value, i));
	}
	copy = allocated(text.failed ? NULL : strdup(text_string(&text)));
	text_clear(&text);
	return copy;
}

static bool wants_fahrenheit(const json_t *result, const char *unit)
{
	return strcmp(unit, CELSIUS) == 0 && field_is(result, "temperature_unit", "F");
}

double shown_number(const json_t *result, double number, const char *unit)
{
	return wants_fahrenheit(result, unit) ? number * 9 / 5 + 32 : number;
}

const char *shown_unit(const json_t *result, const char *unit)
{
	return wants_fahrenheit(result, unit) ? "°F" : unit;
}

static int four_digits(double number, int most_decimals)
{
	int decimals = 0;

	while (decimals < most_decimals && fabs(number) * pow(10, decimals) < 1000)
		decimals++;
	return decimals;
}

int reading_decimals(const json_t *result, double number, const char *unit, double decimals)
{
	if (strcmp(unit, CELSIUS) == 0)
		return wants_fahrenheit(result, unit) ? 0 : 1;
	if (strcmp(unit, "%sat") == 0)
		return number < 99.95 ? 1 : 0;
	/* A row of the history may be from before the channel's unit changed. */
	if (strcmp(unit, "pH") == 0)
		return decimals == 3 ? 3 : 2;
	return decimals == 0 ? 0 : four_digits(number, (int)fmax(decimals, 2));
}

struct words reading_words(const json_t *result, double number, const char *unit, double decimals)
{
	return fixed_words(shown_number(result, number, unit),
	                   reading_decimals(result, number, unit, decimals));
}

struct words display_words(const json_t *result, const json_t *reading)
{
	struct words words;

	if (field_is(reading, "unit", CELSIUS))
		return reading_words(result, field_number(reading, "value"), CELSIUS, NAN);
	copy_text(words.text, sizeof(words.text), field_text(reading, "display"));
	return words;
}

struct words temperature_words(const json_t *result, double temperature_c)
{
	struct words words = { "" };

	if (!isnan(temperature_c))
		print_text(words.text, sizeof(words.text), "%s %s",
		           reading_words(result, temperature_c, CELSIUS, NAN).text,
		           shown_unit(result, CELSIUS));
	return words;
}
