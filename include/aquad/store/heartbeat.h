/*
 * store/ keeps state and history on disk, off the loop.
 * A file that is there while aquad runs, and says when it last did. Each call may wait for the
 * disk.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether the last process left it behind. If so, `wall_s` is its last date. */
bool heartbeat_find(const char *folder, int64_t *wall_s);

/* Makes it if need be. It is not synced: the kernel gets to it within a minute. */
void heartbeat_write(const char *folder, int64_t wall_s);

void heartbeat_remove(const char *folder);
