/* A row's last cell on the run screen: remarks in a list, in the colour of the gravest. */
#pragma once

#include <jansson.h>

#include "aquad/base/text.h"
#include "table.h"

struct note {
	enum style style;
	struct text text;
};

/* Starts another remark, and returns the text to add it to. */
struct text *remark(struct note *note, enum style style);

/* Of a relay or an output: in its hardware, or in what it follows. */
bool has_faults(const json_t *entry);
void remark_faults(struct note *note, const json_t *entry);

/* Makes the note the table's next cell, and clears it. */
void add_note(struct table *table, struct note *note);
