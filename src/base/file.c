#include "aquad/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "aquad/core/common.h"

/* Reads to the end, whatever size the file claims: those in /sys and /proc claim wrongly. */
static int read_all(int fd, size_t limit, char **data, size_t *size)
{
	size_t capacity = 0;

	for (;;) {
		if (*size == capacity) {
			capacity = capacity ? 2 * capacity : 4096;
			char *grown = realloc(*data, capacity + 1);
			if (!grown)
				return -ENOMEM;
			*data = grown;
		}

		ssize_t count = read(fd, *data + *size, capacity - *size);
		if (count < 0)
			return -errno;
		*size += (size_t)count;
		(*data)[*size] = '\0';
		if (*size > limit)
			return -EFBIG;
		if (count == 0)
			return 0;
	}
}

static int check_regular(int fd)
{
	struct stat status;

	if (fstat(fd, &status) < 0)
		return -errno;
	if (S_ISDIR(status.st_mode))
		return -EISDIR;
	return S_ISREG(status.st_mode) ? 0 : -EINVAL;
}

int file_read(const char *path, size_t limit, char **data, size_t *size)
{
	*data = NULL;
	*size = 0;

	/* Without O_NONBLOCK, opening a named pipe would wait for a writer. */
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	if (fd < 0)
		return -errno;

	int r = check_regular(fd);
	if (r == 0)
		r = read_all(fd, limit, data, size);
	close(fd);
	if (r < 0) {
		free(*data);
		*data = NULL;
		*size = 0;
	}
	return r;
}

static int write_all(int fd, const char *data, size_t size)
{
	while (size > 0) {
		ssize_t count = write(fd, data, size);
		if (count < 0)
			return -errno;
		data += count;
		size -= (size_t)count;
	}
	return 0;
}

static int sync_and_close(int fd, int r)
{
	if (r == 0 && fsync(fd) < 0)
		r = -errno;
	if (close(fd) < 0 && r == 0)
		r = -errno;
	return r;
}

static int write_synced(const char *path, const void *data, size_t size)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0600);

	return fd < 0 ? -errno : sync_and_close(fd, write_all(fd, data, size));
}

static int sync_folder_of(const char *path)
{
	char folder[PATH_SIZE];

	path_folder(folder, path);
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return fd < 0 ? -errno : sync_and_close(fd, 0);
}

int file_replace(const char *path, const void *data, size_t size)
{
	char draft[PATH_SIZE];

	if (snprintf(draft, sizeof(draft), "%s.new", path) >= PATH_SIZE)
		return -ENAMETOOLONG;

	int r = write_synced(draft, data, size);
	if (r == 0 && rename(draft, path) < 0)
		r = -errno;
	if (r < 0) {
		unlink(draft);
		return r;
	}
	return sync_folder_of(path);
}

int file_remove(const char *path)
{
	return unlink(path) < 0 ? -errno : sync_folder_of(path);
}

int path_join(char path[PATH_SIZE], const char *folder, const char *name)
{
	return snprintf(path, PATH_SIZE, "%s/%s", folder, name) < PATH_SIZE ? 0 : -ENAMETOOLONG;
}

void path_folder(char folder[PATH_SIZE], const char *path)
{
	const char *slash = strrchr(path, '/');

	if (!slash)
		copy_text(folder, PATH_SIZE, ".");
	else
		snprintf(folder, PATH_SIZE, "%.*s", slash == path ? 1 : (int)(slash - path), path);
}
