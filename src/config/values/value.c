#include "value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../syntax/scanner.h"
#include "aquad/config/encoding.h"

bool value_parse(struct key_context context, const char *text, union value *value,
                 struct refusal *why)
{
	const struct setting_info *info = context.info;

	memset(value, 0, sizeof(*value));
	if (info->codec->unset)
		memcpy(value, info->codec->unset, info->size);
	for (const char *at = text; *at; at++)
		if (odd_space_length(at))
			return refuse(why,
			              "holds a no-break or invisible space, as text copied from a "
			              "web page may; retype it");
	if (!text[0] && info->fallback)
		text = info->fallback;
	return !text[0] || info->codec->parse(context, text, value, why);
}

void value_format(struct key_context context, const union value *value, bool given,
                  struct text *text)
{
	size_t length = text->length;

	context.info->codec->format(context, value, text);
	if (given && text->length == length)
		text_add(text, EMPTY_LIST);
}

void number_add(struct text *text, double number)
{
	char digits[32];

	for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
		snprintf(digits, sizeof(digits), "%.*g", precision, number == 0 ? 0 : number);
		if (strtod(digits, NULL) == number)
			break;
	}
	text_add(text, "%s", digits);
}

static const char *separator(bool first, bool last)
{
	if (first)
		return "";
	return last ? " or " : ", ";
}

static void add_limit(const struct setting_info *info, double limit, struct text *text)
{
	char duration[DURATION_SIZE];

	if (info->type == SETTING_DURATION)
		text_add(text, "%s", duration_format(llround(limit * US_PER_S), duration));
	else
		number_add(text, limit);
}

void value_add_range(const struct setting_info *info, struct text *text)
{
	bool has_limits = !isnan(info->min) && !info->allowed;

	if (has_limits) {
		add_limit(info, info->min, text);
		text_add(text, " to ");
		add_limit(info, info->max, text);
	}
	for (int i = 0; info->allowed && info->allowed[i]; i++)
		text_add(text, "%s%d", separator(i == 0, !info->allowed[i + 1]), info->allowed[i]);
	if (info->unit && info->type != SETTING_DURATION)
		text_add(text, " %s", info->unit);
	for (int i = 0; info->choices && info->choices[i]; i++)
		text_add(text, "%s\"%s\"", separator(i == 0 && !has_limits, !info->choices[i + 1]),
		         info->choices[i]);
}

bool value_refuse(const struct setting_info *info, const char *typed, const char *reason,
                  struct refusal *why)
{
	struct text range = { 0 };

	value_add_range(info, &range);
	refuse(why, "\"%s\" %s; use %s", excerpt(typed).text, reason, text_string(&range));
	text_clear(&range);
	return false;
}
