/* SQLite reports a read's EIO as SQLITE_CORRUPT. This tells a failing disk from a damaged file. */
#pragma once

/* The name to open a database with: the default file layer, with its reads watched. */
const char *read_errors_vfs(void);

/* The errno of a read that has failed on this thread since the last call, or 0. */
int read_errors_take(void);
