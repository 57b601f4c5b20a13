/* What an EZO circuit says to one command: some lines, each ended by CR. */
#pragma once

#include "aquad/core/common.h"

struct ezo_answer {
	bool refused;
	bool restarted; /* or woken: the command was lost */
	const char *supply_fault;
	bool garbled;      /* a line that has no meaning */
	int values;        /* lines that hold a reading */
	double value;      /* the last; NaN for "no output" */
	double resolution; /* of its last digit */
	char type[16];     /* from "?i,D.O.,1.98": "DO" */
};

bool ezo_answer_is_whole(const char *text);

/* An echo of `command` is skipped. */
struct ezo_answer ezo_answer_parse(const char *text, const char *command);
