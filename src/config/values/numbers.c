/* Whole numbers, numbers and durations. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "value.h"

static bool refuse_spelling(const struct setting_info *info, const char *text, const char *reason,
                            struct refusal *why)
{
	const char *comma = strchr(text, ',');

	if (comma && isdigit((unsigned char)comma[1]))
		reason = "has a decimal comma or thousands separator (write 1.5 and 8000)";
	return value_refuse(info, text, reason, why);
}

static bool check_range(const struct setting_info *info, const char *text, double number,
                        struct refusal *why)
{
	return (number >= info->min && number <= info->max) ||
	       value_refuse(info, text, "is out of range", why);
}

/* A number may have one word in its place, which is kept as infinity. */
static bool parse_number(struct key_context context, const char *text, union value *value,
                         struct refusal *why)
{
	if (context.info->choices && word_find(context.info->choices, text) != NONE) {
		value->number = HUGE_VAL;
		return true;
	}
	if (!number_parse(text, &value->number))
		return refuse_spelling(context.info, text, "is not a plain number without a unit",
		                       why);
	return check_range(context.info, text, value->number, why);
}

static void format_number(struct key_context context, const union value *value, struct text *text)
{
	if (isinf(value->number))
		text_add(text, "%s", context.info->choices[0]);
	else if (!isnan(value->number))
		number_add(text, value->number);
}

static const union value no_number = { .number = (double)NAN };

const struct codec number_codec = { parse_number, format_number, &no_number };

static bool is_allowed(const int *allowed, double number)
{
	while (*allowed && *allowed != number)
		allowed++;
	return *allowed;
}

static bool parse_integer(struct key_context context, const char *text, union value *value,
                          struct refusal *why)
{
	const struct setting_info *info = context.info;
	double number;

	if (!number_parse(text, &number) || number != floor(number))
		return refuse_spelling(info, text, "is not a whole number", why);
	if (info->allowed && !is_allowed(info->allowed, number))
		return value_refuse(info, text, "is not supported", why);
	if (!info->allowed && !check_range(info, text, number, why))
		return false;
	value->integer = (int)number;
	return true;
}

/* No whole number may be 0, so that stands for one that is not set. */
static void format_integer(struct key_context context, const union value *value, struct text *text)
{
	if (value->integer != 0)
		text_add(text, "%d", value->integer);
}

const struct codec integer_codec = { parse_integer, format_integer };

/* A duration's words are kept as 0, -1 and so on. */
static bool parse_duration(struct key_context context, const char *text, union value *value,
                           struct refusal *why)
{
	const struct setting_info *info = context.info;
	int word = info->choices ? word_find(info->choices, text) : NONE;

	if (word != NONE) {
		value->duration_us = -word;
		return true;
	}
	if (!duration_parse(text, &value->duration_us))
		return refuse_spelling(info, text,
		                       "is not a duration (a number with ms, s, min, h or d)", why);
	return check_range(info, text, (double)value->duration_us / US_PER_S, why);
}

static void format_duration(struct key_context context, const union value *value, struct text *text)
{
	const struct setting_info *info = context.info;
	char duration[DURATION_SIZE];

	if (info->choices && value->duration_us <= 0)
		text_add(text, "%s", info->choices[-value->duration_us]);
	else if (value->duration_us > 0 || info->min == 0)
		text_add(text, "%s", duration_format(value->duration_us, duration));
}

const struct codec duration_codec = { parse_duration, format_duration };
