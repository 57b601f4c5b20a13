#include "aside.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>

#define LOG_PATH_SIZE (ASIDE_PATH_SIZE + 8)

static void name_aside(char aside[ASIDE_PATH_SIZE], const char *path, int number)
{
	if (number > 2)
		snprintf(aside, ASIDE_PATH_SIZE, "%s.damaged-%d", path, number);
	else
		snprintf(aside, ASIDE_PATH_SIZE, "%s.damaged%s", path, number == 2 ? "-again" : "");
}

static const char *name_log(char log[LOG_PATH_SIZE], const char *path)
{
	snprintf(log, LOG_PATH_SIZE, "%s-wal", path);
	return log;
}

/* A name that cannot be looked up counts as taken. */
static bool is_taken(const char *path, long long *bytes)
{
	struct stat status;

	if (lstat(path, &status) < 0)
		return errno != ENOENT;
	*bytes += status.st_size;
	return true;
}

/* The lowest number that is free, or 0 at the limit. */
static int find_number(const char *path)
{
	char aside[ASIDE_PATH_SIZE], log[LOG_PATH_SIZE];
	long long bytes = 0;
	int lowest = 0;

	for (int number = ASIDE_MAX_FILES; number > 0; number--) {
		name_aside(aside, path, number);
		bool has_log = is_taken(name_log(log, aside), &bytes);
		if (!is_taken(aside, &bytes) && !has_log)
			lowest = number;
	}
	return bytes < ASIDE_MAX_BYTES ? lowest : 0;
}

int set_aside(const char *path, char aside[ASIDE_PATH_SIZE])
{
	char log[LOG_PATH_SIZE], log_aside[LOG_PATH_SIZE];
	int number = find_number(path);

	if (number == 0)
		return -EDQUOT;
	name_aside(aside, path, number);

	/* The log goes first: SQLite deletes one that it finds beside a new database. */
	if (rename(name_log(log, path), name_log(log_aside, aside)) < 0 && errno != ENOENT)
		return -errno;
	if (rename(path, aside) == 0)
		return 0;

	int error = -errno;
	rename(log_aside, log);
	return error;
}
