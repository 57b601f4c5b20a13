#include "ezo_answer.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "aquad/base/text.h"

#define LINE_SIZE 48
#define DIGITS "0123456789"

/* Each of these codes ends an answer. */
static const struct {
	const char *line;
	bool refused;
	bool restarted;
} endings[] = {
	{ "*OK" },
	{ "*ER", .refused = true },
	{ "*RS", .restarted = true },
	{ "*RE", .restarted = true },
	{ "*WA", .restarted = true },
	{ "*SL", .restarted = true },
};

/* The text after the next line's end; NULL if that has not come. Too long a line is cut. */
static const char *take_line(const char *text, char line[LINE_SIZE])
{
	size_t length = strcspn(text, "\r\n");
	size_t kept = length < LINE_SIZE ? length : LINE_SIZE - 1;

	memcpy(line, text, kept);
	line[kept] = '\0';
	return text[length] ? text + length + 1 : NULL;
}

/* Noise at power-up may run into the code. */
static int find_ending(const char *line)
{
	const char *code = strrchr(line, '*');

	for (size_t i = 0; code && i < ARRAY_SIZE(endings); i++)
		if (strcmp(code, endings[i].line) == 0)
			return (int)i;
	return NONE;
}

bool ezo_answer_is_whole(const char *text)
{
	char line[LINE_SIZE];

	while ((text = take_line(text, line)))
		if (find_ending(line) != NONE)
			return true;
	return false;
}

/* Digits, with a minus and a point at most. */
static bool parse_reading(const char *line, struct ezo_answer *answer)
{
	const char *at = line + (*line == '-');
	size_t whole = strspn(at, DIGITS);
	size_t fraction = at[whole] == '.' ? strspn(at + whole + 1, DIGITS) : 0;

	if (whole == 0 || at[whole + (fraction > 0) + fraction] != '\0')
		return false;
	answer->resolution = 1 / pow(10, (double)fraction);
	return number_parse(line, &answer->value);
}

static void take_type(const char *text, struct ezo_answer *answer)
{
	size_t length = 0;

	for (; *text && *text != ',' && length < sizeof(answer->type) - 1; text++)
		if (isalnum((unsigned char)*text))
			answer->type[length++] = *text;
	answer->type[length] = '\0';
}

static void take(const char *line, struct ezo_answer *answer)
{
	int ending = find_ending(line);

	if (ending != NONE) {
		answer->refused |= endings[ending].refused;
		answer->restarted |= endings[ending].restarted;
		answer->garbled |= strcmp(line, endings[ending].line) != 0;
	} else if (strcmp(line, "*OV") == 0) {
		answer->supply_fault = "its supply is at 5.5 V or more";
	} else if (strcmp(line, "*UV") == 0) {
		answer->supply_fault = "its supply is at 3.1 V or less";
	} else if (strncasecmp(line, "?i,", 3) == 0) {
		take_type(line + 3, answer);
	} else if (strcasecmp(line, "no output") == 0) {
		answer->value = NAN;
		answer->values++;
	} else if (parse_reading(line, answer)) {
		answer->values++;
	} else {
		answer->garbled = true;
	}
}

struct ezo_answer ezo_answer_parse(const char *text, const char *command)
{
	struct ezo_answer answer = { .value = NAN, .resolution = NAN };
	char echo[LINE_SIZE];
	char line[LINE_SIZE];

	take_line(command, echo);
	while ((text = take_line(text, line)))
		if (line[0] && strcmp(line, echo) != 0)
			take(line, &answer);
	return answer;
}
