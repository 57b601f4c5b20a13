#include "aquad/store/heartbeat.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "aquad/base/file.h"
#include "aquad/base/text.h"

#define NAME ".running"

/* Always as many digits, so that one write in place replaces them all. */
#define DIGITS 12

bool heartbeat_find(const char *folder, int64_t *wall_s)
{
	char path[PATH_SIZE], *data = NULL;
	struct stat status;
	size_t size;
	double number;

	if (path_join(path, folder, NAME) < 0 || stat(path, &status) < 0)
		return false;
	/* A full disk takes the file, but not its digits. */
	*wall_s = file_read(path, DIGITS, &data, &size) == 0 && number_parse(data, &number) &&
	                          number >= 0 && number < 1e12
	                  ? (int64_t)number
	                  : status.st_mtime;
	free(data);
	return true;
}

void heartbeat_write(const char *folder, int64_t wall_s)
{
	char path[PATH_SIZE], digits[DIGITS + 1];
	int fd = path_join(path, folder, NAME) == 0
	                 ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600)
	                 : -1;

	if (fd < 0)
		return;
	print_text(digits, sizeof(digits), "%0*lld", DIGITS, (long long)wall_s);
	if (write(fd, digits, DIGITS) < 0)
		futimens(fd, NULL);
	close(fd);
}

void heartbeat_remove(const char *folder)
{
	char path[PATH_SIZE];

	if (path_join(path, folder, NAME) == 0)
		file_remove(path);
}
