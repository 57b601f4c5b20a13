/* A run of failures to reach a server: when to try again, and what to log. */
#pragma once

#include "aquad/base/log.h"
#include "aquad/base/text.h"

#define LONGEST_BACKOFF_US (30 * US_PER_S)

/* Name it, and zero the rest. */
struct failures {
	char name[2 * NAME_SIZE]; /* for the log */
	int count;
	int64_t since_us;
	bool lasting; /* it is no passing glitch */
	struct refusal why;

	struct log_limit log;
	bool logged;
};

/* `began_us` is the start of the try. True when this is the one that makes them lasting. */
bool failures_add(struct failures *failures, const char *why, int64_t began_us, bool final);

void failures_end(struct failures *failures);

/* Adds a sentence while there are any. */
void failures_describe(const struct failures *failures, struct text *line);

/* 1 s after the first of `count`, and then twice as long each time. */
int64_t backoff_us(int count);

/* From 0 up to `most_us`. */
int64_t random_us(int64_t most_us);
