/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * Whole files. Each call returns 0 or a negative errno.
 */
#pragma once

#include <stddef.h>

#define PATH_SIZE 512

/*
 * Reads a regular file into a malloc'd buffer, with a NUL after its `size` bytes.
 * -EFBIG past `limit`, -EISDIR for a folder, -EINVAL for anything else that is no regular file.
 */
int file_read(const char *path, size_t limit, char **data, size_t *size);

/* A power cut leaves the old content or the new. It syncs, so never call it on the loop. */
int file_replace(const char *path, const void *data, size_t size);

/* No power cut brings it back. It syncs too. */
int file_remove(const char *path);

/* -ENAMETOOLONG when the result does not fit. */
int path_join(char path[PATH_SIZE], const char *folder, const char *name);

/* The folder that holds `path`. */
void path_folder(char folder[PATH_SIZE], const char *path);
