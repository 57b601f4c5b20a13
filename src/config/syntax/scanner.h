/*
 * The words of libconfig's language: blanks, comments, strings and numbers. No message quotes a
 * value, since the value may be the passcode.
 */
#pragma once

#include "aquad/config/report.h"

#define SCANNER_PATH_SIZE 160

struct scanner {
	char *at; /* in a text that ends in a newline, and that the scanner may mend */
	const char *file;
	int line;
	char path[SCANNER_PATH_SIZE];
	struct report *report;
	bool lost; /* after a mistake that leaves the rest without meaning */
};

enum value_kind {
	VALUE_WRONG,
	VALUE_BOOLEAN,
	VALUE_INTEGER,
	VALUE_LONG,
	VALUE_FLOAT,
	VALUE_STRING
};

/* The bytes in a space that is not ASCII's, if one stands at `at`; or 0. */
size_t odd_space_length(const char *at);

void scanner_complain(struct scanner *scanner, const char *message);

/* Complains, and ends the scan. */
void scanner_give_up(struct scanner *scanner, const char *message);

/* Skips spaces and comments. */
void scanner_skip_blanks(struct scanner *scanner);

/* The length of what stands before the next blank, quote or punctuation mark. */
size_t scanner_word_length(const char *at);

bool scanner_is_boolean(const char *word, size_t length);

/* Whether a word stands at `at` with = or : after it. */
bool scanner_is_key(const char *at);

/* Takes one boolean, number or string. After a wrong one it complains and moves past it. */
enum value_kind scanner_take_scalar(struct scanner *scanner, bool in_list);
