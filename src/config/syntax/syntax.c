#include "syntax.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "scanner.h"

#define MAX_DEPTH 12

/* libconfig's time grows with the square of a group's size. */
#define MAX_MEMBERS 512

struct member {
	const char *name;
	size_t length;
	int line;
};

static unsigned take_value(struct scanner *scanner, int depth, bool in_list);

static void complain_at(struct scanner *scanner, int line, const char *message)
{
	int current = scanner->line;

	scanner->line = line;
	scanner_complain(scanner, message);
	scanner->line = current;
}

static bool is_name(const char *word, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (!isalnum((unsigned char)word[i]) && word[i] != '_' && word[i] != '-')
			return false;
	return isalpha((unsigned char)word[0]) && !scanner_is_boolean(word, length);
}

static const char *name_mistake(const char *word, size_t length)
{
	if (*word == '@')
		return "@include is not supported; put everything in this one file";
	if (strncmp(word, "```", 3) == 0)
		return "a Markdown code fence, copied with the text; remove this line and the last";
	if (*word == '[')
		return "an INI-style heading; write a section as name = { ... };";
	if (*word == '"')
		return "a quote where a key should start; remove it, since keys take no quotes";
	if (*word == ';' || *word == ',')
		return "a stray ; or , where a key should start; remove it (a comment starts with "
		       "#)";
	if (*word == '}')
		return "a } that closes nothing; remove it, or add the { that is missing above";
	if (length == 0)
		return "a key is missing here; write key = value; and a group as name = { ... };";
	if (memchr(word, '.', length))
		return "a key has no dots; nest the groups, as in relays = { blower = { on = 1.5; "
		       "}; };";
	return "not a valid name; start it with a letter, and use only a-z, 0-9, _ and - (a "
	       "comment starts with #)";
}

static void check_unique(struct scanner *scanner, const struct member *members, int last)
{
	const struct member *member = &members[last];
	char message[SENTENCE_SIZE];

	for (int i = 0; i < last; i++) {
		if (members[i].length != member->length ||
		    strncasecmp(members[i].name, member->name, member->length) != 0)
			continue;
		snprintf(message, sizeof(message),
		         "already given on line %d; remove or rename one of the two",
		         members[i].line);
		scanner_complain(scanner, message);
		return;
	}
}

/* `name = value;`, as the last of `members`. */
static void take_setting(struct scanner *scanner, struct member *members, int last, int depth)
{
	char *name = scanner->at;
	size_t length = scanner_word_length(name);
	size_t parent = strlen(scanner->path);
	int line = scanner->line;

	members[last] = (struct member){ name, length, line };
	if (!is_name(name, length)) {
		scanner_give_up(scanner, name_mistake(name, length));
		return;
	}
	scanner->at += length;
	scanner_skip_blanks(scanner);
	if (*scanner->at != '=' && *scanner->at != ':') {
		scanner->line = line;
		scanner_give_up(scanner, "an = is missing; write key = value; with no space in the "
		                         "key (a comment starts with #)");
		return;
	}
	scanner->at++;

	snprintf(scanner->path + parent, sizeof(scanner->path) - parent, "%s%.*s",
	         parent ? "." : "", (int)length, name);
	check_unique(scanner, members, last);

	scanner_skip_blanks(scanner);
	if (scanner->line > line && scanner_is_key(scanner->at))
		complain_at(scanner, line, "a value is missing here; add it, or remove the key");
	else
		take_value(scanner, depth, false);
	scanner_skip_blanks(scanner);
	if (*scanner->at == ';' || *scanner->at == ',')
		scanner->at++;
	scanner->path[parent] = '\0';
}

/* Stops at `closer`, or at the end of the text. */
static void take_settings(struct scanner *scanner, int depth, char closer)
{
	struct member members[MAX_MEMBERS];

	scanner_skip_blanks(scanner);
	for (int count = 0; *scanner->at && *scanner->at != closer; count++) {
		if (count == MAX_MEMBERS)
			scanner_give_up(scanner, "more than 512 keys in one group; remove some");
		else
			take_setting(scanner, members, count, depth);
		scanner_skip_blanks(scanner);
	}
}

static void take_group(struct scanner *scanner, int depth)
{
	int line = scanner->line;

	scanner->at++;
	take_settings(scanner, depth, '}');
	if (*scanner->at == '}') {
		scanner->at++;
		return;
	}
	scanner->line = line;
	scanner_give_up(scanner, "the { here is never closed; a }; is missing in this group or "
	                         "after it, or the file is cut short");
}

static void take_list(struct scanner *scanner, int depth)
{
	char *opener = scanner->at++;
	char closer = *opener == '[' ? ']' : ')';
	char *comma = NULL;
	unsigned kinds = 0;

	scanner_skip_blanks(scanner);
	while (*scanner->at && *scanner->at != closer) {
		kinds |= take_value(scanner, depth, true);
		scanner_skip_blanks(scanner);
		comma = *scanner->at == ',' ? scanner->at++ : NULL;
		if (!comma)
			break;
		scanner_skip_blanks(scanner);
	}
	if (*scanner->at != closer) {
		scanner_give_up(scanner, closer == ']'
		                                 ? "a comma or the list's closing ] is missing"
		                                 : "a comma or the list's closing ) is missing");
		return;
	}
	if (comma)
		*comma = ' ';

	/* An array takes scalars of one type; a list takes anything. */
	if ((kinds & (kinds - 1)) || (kinds & 1U << VALUE_WRONG)) {
		*opener = '(';
		*scanner->at = ')';
	}
	scanner->at++;
}

/* Returns a bit for the value's kind. A group or list is no scalar, so it counts as wrong. */
static unsigned take_value(struct scanner *scanner, int depth, bool in_list)
{
	scanner_skip_blanks(scanner);

	char first = *scanner->at;
	if (first != '{' && first != '[' && first != '(')
		return 1U << scanner_take_scalar(scanner, in_list);

	if (depth == MAX_DEPTH)
		scanner_give_up(scanner, "brackets nest more than 12 deep; close some above");
	else if (first == '{')
		take_group(scanner, depth + 1);
	else
		take_list(scanner, depth + 1);
	return 1U << VALUE_WRONG;
}

bool syntax_check(char *text, const char *file, struct report *report)
{
	struct scanner scanner = { .file = file, .line = 1, .report = report };
	int errors_before = report->error_count;

	scanner.at = text;
	take_settings(&scanner, 0, '\0');
	return report->error_count == errors_before;
}
