/* The "key=value" words of a command, read into a struct by a table. */
#pragma once

#include "aquad/base/text.h"

enum key_type {
	KEY_INTEGER, /* an int from `min` to `max` */
	KEY_NUMBER,  /* a double from `min` to `max` */
	KEY_READING, /* any double, "nan" too: a sensor may say what it likes */
	KEY_WORD,    /* an int: the index in `words` */
	KEY_TEXT,    /* up to `max` characters */
};

struct key {
	const char *name;
	enum key_type type;
	size_t offset;
	int min;
	int max;
	const char *const *words;
};

#define MAX_KEYS 48

/* Adds the keys of a member at `offset`, up to one with no name. Returns the new count. */
size_t keys_append(struct key keys[MAX_KEYS], size_t count, const struct key *more, size_t offset);

/* `pairs` is ended by NULL. On a refusal, the pairs before the bad one have been set. */
bool keys_set(const struct key *keys, size_t count, void *object, const char *const *pairs,
              struct refusal *why);

/* Adds " key=value" for each. */
void keys_show(const struct key *keys, size_t count, const void *object, struct text *text);

/* A number, "nan" or "inf". */
bool reading_parse(const char *text, double *reading);

/* Adds a name to the list that ends a refusal. */
void refusal_list(struct refusal *why, size_t index, const char *name);
