#include "date.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "aquad/base/text.h"

/* Each take_ function moves on only when the text holds what it looks for. */
static bool take_char(const char **text, const char *choices)
{
	if (**text == '\0' || !strchr(choices, **text))
		return false;
	(*text)++;
	return true;
}

static bool take_number(const char **text, int max_digits, int max, int *number)
{
	int digits = 0, value = 0;

	for (; digits < max_digits && isdigit((unsigned char)(*text)[digits]); digits++)
		value = value * 10 + (*text)[digits] - '0';
	if (digits == 0 || value > max)
		return false;
	*text += digits;
	*number = value;
	return true;
}

static bool take_day(const char **text, struct tm *date)
{
	struct tm checked;
	int year, month;

	if (!take_number(text, 4, 9999, &year) || year < 1970 || !take_char(text, "-") ||
	    !take_number(text, 2, 12, &month) || !take_char(text, "-") ||
	    !take_number(text, 2, 31, &date->tm_mday))
		return false;
	date->tm_year = year - 1900;
	date->tm_mon = month - 1;

	/* 30 February would become a day in March. */
	checked = *date;
	return timegm(&checked) != -1 && month > 0 && checked.tm_mday == date->tm_mday;
}

static bool take_clock(const char **text, struct tm *date)
{
	if (!take_number(text, 2, 23, &date->tm_hour) || !take_char(text, ":") ||
	    !take_number(text, 2, 59, &date->tm_min))
		return false;
	if (take_char(text, ":") && !take_number(text, 2, 60, &date->tm_sec))
		return false;
	if (take_char(text, "."))
		*text += strspn(*text, "0123456789");
	return true;
}

static bool parse_zone(const char *text, int *east_s)
{
	int sign = *text == '-' ? -1 : 1;
	int hours = 0, minutes = 0;

	if (!take_char(&text, "Zz")) {
		if (!take_char(&text, "+-") || !take_number(&text, 2, 23, &hours))
			return false;
		if ((take_char(&text, ":") || *text) && !take_number(&text, 2, 59, &minutes))
			return false;
	}
	*east_s = sign * (hours * 3600 + minutes * 60);
	return *text == '\0';
}

static bool parse_calendar(const char *text, bool as_end, double *unix_s)
{
	struct tm date = { .tm_isdst = -1 };
	int east_s;

	if (!take_day(&text, &date))
		return false;
	if (*text == '\0')
		date.tm_mday += as_end;
	else if (!take_char(&text, "Tt ") || !take_clock(&text, &date))
		return false;

	if (*text == '\0') {
		*unix_s = (double)mktime(&date);
		return true;
	}
	take_char(&text, " ");
	if (!parse_zone(text, &east_s))
		return false;
	*unix_s = (double)timegm(&date) - east_s;
	return true;
}

bool date_parse(const char *text, int64_t now_ms, bool as_end, int64_t *wall_ms)
{
	int64_t ago_us = 0;
	double unix_s, ms;

	if (strcasecmp(text, "now") == 0 || (*text == '-' && duration_parse(text + 1, &ago_us)))
		ms = (double)now_ms - (double)ago_us / US_PER_MS;
	else if (*text == '@' ? number_parse(text + 1, &unix_s)
	                      : parse_calendar(text, as_end, &unix_s))
		ms = unix_s * 1000;
	else
		return false;

	if (ms > (double)DATE_MAX_MS)
		ms = (double)DATE_MAX_MS;
	*wall_ms = ms < 0 ? 0 : (int64_t)ms;
	return true;
}

void date_format(int64_t wall_ms, char text[DATE_SIZE])
{
	time_t seconds = (time_t)(wall_ms / 1000);
	struct tm date = { 0 };
	size_t length;

	localtime_r(&seconds, &date);
	length = strftime(text, DATE_SIZE, "%Y-%m-%dT%H:%M:%S", &date);
	snprintf(text + length, DATE_SIZE - length, "%c%02ld:%02ld", date.tm_gmtoff < 0 ? '-' : '+',
	         labs(date.tm_gmtoff) / 3600, labs(date.tm_gmtoff) / 60 % 60);
}
