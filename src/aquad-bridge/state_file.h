/* A JSON file in state_dir. It is written on the storage thread, so no message waits for the disk.
 */
#pragma once

#include "host.h"

struct state_file;

/* `write` gives what is to be saved, as an object. */
struct state_file *state_file_new(struct host *host, const char *name,
                                  json_t *(*write)(void *userdata), void *userdata);

/* What it holds, and how long ago that was saved. NULL if it is missing; or damaged, which is
 * logged. */
json_t *state_file_read(struct state_file *file, int64_t *age_us);

/* At once, but no more than once a second. A save that fails is tried again. */
void state_file_save(struct state_file *file);

/* For a stop: a save that is waiting for its turn goes now. */
void state_file_flush(struct state_file *file);

const struct failures *state_file_failures(const struct state_file *file);

void state_file_free(struct state_file *file);
