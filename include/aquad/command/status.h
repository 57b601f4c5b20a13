/*
 * command/ has each command once, and the ways in by the socket and by Modbus.
 * One table for each kind of entry. A row is a field of its JSON, and perhaps a metric too.
 */
#pragma once

#include <jansson.h>

#include "aquad/config/conf.h"

struct call;
struct entry_ref;

enum metric_form {
	AS_NUMBER,   /* a boolean is 0 or 1 */
	AS_READING,  /* NaN unless the channel is ok */
	AS_PRESENT,  /* 1 when the field is not null */
	AS_STATE,    /* a series for each of the field's words, with 1 for the one that it holds */
	AS_OPTIONAL, /* a number; no series while the field is null */
	AS_SOURCES,  /* a series for each source of a vote, with 1 for those that count */
};

struct metric {
	const char *name; /* its first word is the entry's label; a counter's ends in _total */
	const char *help;
	enum metric_form as;
	const char *labels[3]; /* other fields of the entry */
};

typedef json_t *status_read_fn(const struct entry_ref *at);

struct status_field {
	const char *key;
	status_read_fn *read;
	struct metric metric; /* none without a name */

	/* For the readers that many fields share. */
	size_t offset;            /* of the member, in the entry's state */
	const char *const *words; /* of an enum */
	enum section refers_to;   /* of an index */
};

struct status_table {
	const char *key;
	enum section section;
	const void *(*state)(const struct call *call, int index);
	const struct status_field *fields;
	size_t field_count;
};

/* Those of the reply to `status`, and to `modbus`. Each list ends with NULL. */
extern const struct status_table *const plant_tables[];
extern const struct status_table *const line_tables[];
