/* Keeps a Model 4000's mains filter and dampening in step with the config. */
#pragma once

#include "../device.h"

enum filter_kind { FILTER_MAINS, FILTER_DAMPENING_1, FILTER_DAMPENING_2, FILTER_COUNT };

/* One holding register. */
struct filter {
	int wanted;
	int held;     /* as last read; 0 before that */
	int tries;    /* that are left, until the board is next identified */
	bool written; /* the board has acknowledged `wanted`, and has not yet shown it */
	bool failed;
};

/* Starts zeroed. */
struct filters {
	struct filter items[FILTER_COUNT];
	enum filter_kind asked;
};

/* At the start of each poll. */
void filters_begin(struct filters *filters, const struct device *device);

/* These end a poll whose readings are in. It is done whatever the board says to them. */
enum progress filters_ask(struct filters *filters, struct device *device);
enum progress filters_advance(struct filters *filters, struct device *device,
                              const struct reply *reply);

/* How long the board averages this input; 0 while that is not known. */
int64_t filters_dampening_us(const struct filters *filters, int input);
