/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Messages for a reader that may stall: a bounded queue, and a thread that delivers them in order.
 */
#pragma once

#include "aquad/core/common.h"

#define SPOOL_BYTES ((size_t)256 * 1024)

struct spool;

/* Both run on the spool's thread, and may block. */
struct spool_reader {
	void (*deliver)(const char *message, size_t size);
	void (*tell_loss)(uint64_t count); /* after the last message that was kept; may be NULL */
};

/* A spool lasts as long as the process, since its thread may never return. NULL on failure. */
struct spool *spool_new(const struct spool_reader *reader);

/* From any thread; it never waits. A full spool drops all that comes until it has emptied. */
void spool_put(struct spool *spool, const char *message, size_t size);

/* Before an exit: waits for the reader, until one message has taken 1 s, or all of them 5 s. */
void spool_flush(struct spool *spool);
