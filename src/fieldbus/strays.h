/*
 * Counts the replies from each address against the requests to it, whenever they come, to find
 * those that nobody asked for. Only reads count: the reply to a write looks like its echo, and
 * carries no value. No I/O and no clock.
 */
#pragma once

#include "aquad/fieldbus/transaction.h"

struct strays {
	struct deframer deframer;
	struct account {
		uint8_t owed; /* replies */
		bool late;    /* its last request timed out */
	} accounts[UINT8_MAX + 1];
};

typedef void stray_fn(void *userdata, uint8_t address);

void strays_start(struct strays *strays, enum framing framing);

/* The transaction's request has been sent. */
void strays_asked(struct strays *strays, const struct bus_transaction *transaction);

/* It has timed out, so its reply may yet come. */
void strays_missed(struct strays *strays, const struct bus_transaction *transaction);

/* Give it every byte that is heard. */
void strays_hear(struct strays *strays, const uint8_t *bytes, size_t size, stray_fn *found,
                 void *userdata);
