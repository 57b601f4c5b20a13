/* Reads the daemon's results, and puts their figures into words. */
#pragma once

#include "aquad/client/fields.h"
#include "aquad/core/common.h"

/* What `schema` says of the setting at `path`; or NULL. */
const json_t *schema_key(const json_t *schema, const char *path);

struct phrase {
	const char *word; /* NULL ends a list */
	const char *text;
};

/* A word that the list lacks stands for itself. */
const char *phrase_for(const struct phrase *phrases, const char *word);

/* Short text, returned by value: `printf("%s", span_words(90).text)`. */
struct words {
	char text[SENTENCE_SIZE];
};

/* What stands for a number that does not exist or cannot be trusted. */
#define NO_NUMBER "---"

/* NO_NUMBER for NaN, and never "-0.0". */
struct words fixed_words(double number, int decimals);

/* "1h 59min" */
struct words span_words(double duration_s);

/* Local time, by strftime()'s format; "never" for no date. */
struct words date_words(double unix_s, const char *format);

/* As `set` takes it: "a, b" for a list, and "a, b; c" for a list of lists. Free it. */
char *value_text(const json_t *value);

/* A number and its unit as people want them: °C becomes °F where `result` asks for that. */
#define CELSIUS "°C"
double shown_number(const json_t *result, double number, const char *unit);
const char *shown_unit(const json_t *result, const char *unit);

/*
 * A reading in `unit`, at the analyzers' resolution and as shown_number() has it. `decimals` is the
 * most that its channel gives, or NaN if that is not known.
 */
int reading_decimals(const json_t *result, double number, const char *unit, double decimals);
struct words reading_words(const json_t *result, double number, const char *unit, double decimals);

/* The `display` of a channel or of an alarm's reading; a temperature in the unit that is wanted. */
struct words display_words(const json_t *result, const json_t *reading);

/* "25.0 °C" or "77 °F"; empty for NaN. */
struct words temperature_words(const json_t *result, double temperature_c);
