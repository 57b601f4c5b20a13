/* For LD_PRELOAD: counts a process's allocations, as a 32-bit number in the file $ALLOCATIONS. */
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);

static atomic_uint before_start;
static atomic_uint *count = &before_start;

__attribute__((constructor)) static void share_count(void)
{
	const char *path = getenv("ALLOCATIONS");
	int fd = path ? open(path, O_RDWR | O_CREAT, 0600) : -1;

	if (fd < 0 || ftruncate(fd, sizeof(*count)) < 0)
		abort();
	count = mmap(NULL, sizeof(*count), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	close(fd);
}

void *malloc(size_t size)
{
	++*count;
	return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
	++*count;
	return __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
	++*count;
	return __libc_realloc(ptr, size);
}
