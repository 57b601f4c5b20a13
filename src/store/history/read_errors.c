#include "read_errors.h"

#include <errno.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdalign.h>
#include <stddef.h>

/* It lies behind the default layer's own struct, whose pMethods then points here. */
struct watched_methods {
	sqlite3_io_methods methods;
	const sqlite3_io_methods *real;
};

static sqlite3_vfs *real_vfs;
static sqlite3_vfs watched_vfs;
static _Thread_local int last_error;

static size_t methods_offset(void)
{
	size_t unit = alignof(struct watched_methods);

	return ((size_t)real_vfs->szOsFile + unit - 1) / unit * unit;
}

static int read_file(sqlite3_file *file, void *data, int size, sqlite3_int64 offset)
{
	const sqlite3_io_methods *real = ((const struct watched_methods *)file->pMethods)->real;
	int code = real->xRead(file, data, size, offset);

	if (code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ)
		return code;
	last_error = errno ? errno : EIO;
	return SQLITE_IOERR_READ;
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags,
                     int *out_flags)
{
	struct watched_methods *watched = (void *)((char *)file + methods_offset());
	int code = real_vfs->xOpen(real_vfs, name, file, flags, out_flags);

	if (code != SQLITE_OK)
		return code;
	*watched = (struct watched_methods){ *file->pMethods, file->pMethods };
	watched->methods.xRead = read_file;
	file->pMethods = &watched->methods;
	return SQLITE_OK;
}

static void register_vfs(void)
{
	real_vfs = sqlite3_vfs_find(NULL);
	if (!real_vfs)
		return;
	watched_vfs = *real_vfs;
	watched_vfs.zName = "aquad";
	watched_vfs.szOsFile = (int)(methods_offset() + sizeof(struct watched_methods));
	watched_vfs.xOpen = open_file;
	sqlite3_vfs_register(&watched_vfs, 0);
}

const char *read_errors_vfs(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, register_vfs);
	return watched_vfs.zName;
}

int read_errors_take(void)
{
	int error = last_error;

	last_error = 0;
	return error;
}
