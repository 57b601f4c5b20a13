#include "scanner.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/config/encoding.h"

#define DIGITS "0123456789"

static const char curly_quote[] =
	"a curly quote, as a word processor makes them; retype both quotes as plain \"";

static const char *const curly_quotes[] = { "“", "”", "„", "‘", "’", "«", "»", NULL };
static const char *const long_dashes[] = { "−", "–", "—", NULL };

/* No-break, thin and zero-width spaces come with text that was pasted from a web page. */
static const char *const odd_spaces[] = {
	"\u00a0", "\u2009", "\u200b", "\u202f", "\u3000", "\ufeff", "\v", NULL,
};

/* The length of whichever of `starts` stands at `at`; or 0. */
static size_t match(const char *at, const char *const *starts)
{
	for (; *starts; starts++)
		if (*at == **starts && strncmp(at, *starts, strlen(*starts)) == 0)
			return strlen(*starts);
	return 0;
}

size_t odd_space_length(const char *at)
{
	return match(at, odd_spaces);
}

static bool starts_comment(const char *at)
{
	return at[0] == '#' || (at[0] == '/' && (at[1] == '/' || at[1] == '*'));
}

void scanner_complain(struct scanner *scanner, const char *message)
{
	struct place place = { scanner->file, scanner->line, scanner->path };
	if (!scanner->lost)
		report_error(scanner->report, place, "%s", message);
}

static void stop(struct scanner *scanner)
{
	scanner->lost = true;
	scanner->at += strlen(scanner->at);
}

void scanner_give_up(struct scanner *scanner, const char *message)
{
	scanner_complain(scanner, message);
	stop(scanner);
}

/* A second opening shows that the first was never closed, and would swallow what lies between. */
static void skip_block_comment(struct scanner *scanner)
{
	int lines = 0;

	for (char *at = scanner->at + 2; *at; at++) {
		if (at[0] == '*' && at[1] == '/') {
			scanner->at = at + 2;
			scanner->line += lines;
			return;
		}
		if (at[0] == '/' && at[1] == '*' &&
		    (isspace((unsigned char)at[-1]) || at[-1] == ';'))
			break;
		lines += *at == '\n';
	}
	scanner_give_up(scanner, "the comment that starts here is not closed; end it with */");
}

void scanner_skip_blanks(struct scanner *scanner)
{
	for (;;) {
		char *at = scanner->at;
		size_t odd = odd_space_length(at);

		if (odd) {
			memset(at, ' ', odd);
		} else if (isspace((unsigned char)*at)) {
			scanner->line += *scanner->at++ == '\n';
		} else if (at[0] == '/' && at[1] == '*') {
			skip_block_comment(scanner);
		} else if (starts_comment(at)) {
			scanner->at += strcspn(at, "\n");
		} else {
			return;
		}
	}
}

size_t scanner_word_length(const char *at)
{
	size_t length = 0;

	while (!strchr(" \t\f\n=:;,{}[]()\"", at[length]) && !starts_comment(at + length) &&
	       !odd_space_length(at + length))
		length++;
	return length;
}

bool scanner_is_boolean(const char *word, size_t length)
{
	return (length == 4 && strncasecmp(word, "true", length) == 0) ||
	       (length == 5 && strncasecmp(word, "false", length) == 0);
}

bool scanner_is_key(const char *at)
{
	size_t length = scanner_word_length(at);
	char then = at[length + strspn(at + length, " \t")];

	return length > 0 && isalpha((unsigned char)*at) && (then == '=' || then == ':');
}

/* libconfig lets a string run on, so one stray quote would swallow the lines after it. */
static enum value_kind take_string(struct scanner *scanner)
{
	const char *mistake = NULL;
	bool curly = false;
	char *at = scanner->at + 1;

	while (*at != '"' && *at != '\n') {
		size_t length = *at == '\t' ? 1 : printable_length(at);
		if (length == 0)
			mistake = "a character that is not UTF-8 text; retype it, and save the "
				  "file as UTF-8";
		else if (strncasecmp(at, "\\x00", 4) == 0)
			mistake = "text cannot hold \\x00; remove it";
		else if (at[0] == '\\' && (at[1] == '"' || at[1] == '\\'))
			length = 2;
		curly = curly || match(at, curly_quotes);
		at += length ? length : 1;
	}
	if (*at == '\n' || (curly && isalnum((unsigned char)at[1]))) {
		scanner_give_up(scanner, curly ? curly_quote
		                               : "a quote on this line is not closed; add the "
		                                 "missing \", or remove the stray one");
		return VALUE_WRONG;
	}
	scanner->at = at + 1;
	if (mistake)
		scanner_complain(scanner, mistake);
	return VALUE_STRING;
}

/* libconfig joins strings that follow each other: handy for long text, a trap in a list. */
static enum value_kind take_strings(struct scanner *scanner, bool in_list)
{
	for (;;) {
		enum value_kind kind = take_string(scanner);
		scanner_skip_blanks(scanner);
		if (*scanner->at != '"')
			return kind;
		if (in_list)
			scanner_complain(scanner, "a comma is missing between two items; add it");
	}
}

/* libconfig 1.7 reads 010 as octal, and 1.5 as the decimal that people mean. */
static void drop_leading_zeros(char *word)
{
	size_t sign = *word == '-' || *word == '+';

	for (; word[sign] == '0' && isdigit((unsigned char)word[sign + 1]); word++) {
		word[sign] = word[0];
		word[0] = ' ';
	}
}

/* VALUE_WRONG unless the word is a number in libconfig's spelling. */
static enum value_kind number_kind(char *word, size_t length, bool *fits)
{
	bool hex = strncasecmp(word, "0x", 2) == 0;
	bool is_long = word[length - 1] == 'L';
	char *end;

	errno = 0;
	long long integer = strtoll(word, &end, hex ? 16 : 10);
	if (end > word && end == word + length - is_long) {
		*fits = errno == 0 && (is_long || (integer >= INT32_MIN &&
		                                   integer <= (hex ? UINT32_MAX : INT32_MAX)));
		drop_leading_zeros(word);
		return is_long ? VALUE_LONG : VALUE_INTEGER;
	}
	if (strspn(word, DIGITS "+-.eE") < length)
		return VALUE_WRONG;
	*fits = isfinite(strtod(word, &end));
	return end == word + length ? VALUE_FLOAT : VALUE_WRONG;
}

static const char *word_mistake(const char *word)
{
	if (match(word, curly_quotes))
		return curly_quote;
	if (match(word, long_dashes))
		return "a typographic dash; retype the minus sign as a plain -";
	if (*word == '\'' || *word == '`')
		return "single quotes; write text in double quotes, \"like this\"";
	if (strchr(DIGITS "+-.", *word))
		return "not a plain number; write it as 1.5 or 8000, with no unit, or put a "
		       "duration or other text in double quotes, as in \"30s\"";
	if (!printable_length(word))
		return "a character that is not UTF-8 text, perhaps a curly quote; retype the "
		       "value with plain \" quotes";
	return "text needs double quotes, \"like this\"; a switch is true or false";
}

/* What follows a number, and would be taken for the next key. */
static const char *trailing_mistake(const char *after)
{
	if (after[0] == ',' && isdigit((unsigned char)after[1]))
		return "a decimal comma or thousands separator; write numbers as 1.5 and 8000";

	size_t odd = odd_space_length(after);
	const char *next = after + odd + strspn(after + odd, " \t");
	if (scanner_word_length(next) == 0 || scanner_is_key(next))
		return NULL;
	return isdigit((unsigned char)*next)
	               ? "a space inside a number; write it as 8000"
	               : "a number takes no unit; remove it, or quote a duration, as in \"30s\"";
}

enum value_kind scanner_take_scalar(struct scanner *scanner, bool in_list)
{
	char *word = scanner->at;
	size_t length = scanner_word_length(word);
	const char *mistake = NULL;
	bool fits = true;

	if (*word == '"')
		return take_strings(scanner, in_list);
	if (length == 0) {
		scanner_give_up(scanner, "a value is missing here; add it, or remove the key");
		return VALUE_WRONG;
	}

	enum value_kind kind =
		scanner_is_boolean(word, length) ? VALUE_BOOLEAN : number_kind(word, length, &fits);
	if (kind == VALUE_WRONG)
		mistake = word_mistake(word);
	else if (!fits)
		mistake = "the number is too large, and would be misread; check its digits";
	else if (kind != VALUE_BOOLEAN && !in_list)
		mistake = trailing_mistake(word + length);

	scanner->at += length;
	if (!mistake)
		return kind;
	scanner_complain(scanner, mistake);
	scanner->at += strcspn(scanner->at, in_list ? "{,])\n" : "{;}\n");
	if (*scanner->at == '{')
		stop(scanner);
	return VALUE_WRONG;
}
