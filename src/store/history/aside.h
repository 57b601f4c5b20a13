/* Damaged databases are kept under new names. None is ever overwritten or deleted. */
#pragma once

#include "aquad/base/file.h"

/* No more are set aside once there are this many, or they hold this much. */
#define ASIDE_MAX_FILES 100
#define ASIDE_MAX_BYTES (500LL * 1000 * 1000)

#define ASIDE_PATH_SIZE (PATH_SIZE + 32)

/* Renames a closed database and its log. Returns 0, -EDQUOT at the limit, or a negative errno. */
int set_aside(const char *path, char aside[ASIDE_PATH_SIZE]);
