/* Each open or close has a thread of its own, so that a stuck adapter delays no other. */
#include "aquad/base/serial_opener.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "aquad/base/clock.h"

#define SLOW_US (2 * US_PER_S)
#define START_WAIT_MS 100

struct task {
	struct task *next;
	dev_t device;
	int fd; /* to close; or negative, to open with `settings` */
	struct serial_settings settings;
	bool keeps_input;
	struct serial_opener *opener; /* NULL once nobody wants the outcome */
};

struct serial_opener {
	serial_opened_fn *opened;
	void *userdata;
	int done_fd;
	sd_event_source *done_source;
	sd_event_source *slow_timer;
	bool busy;
	bool tried;
	char device[DEVICE_SIZE];

	/* The outcome. */
	int fd;
	struct refusal why;
};

/* The lock guards the list, each task's `opener` and each outcome. It is never held for long. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t task_ended = PTHREAD_COND_INITIALIZER;
static struct task *tasks; /* the newest first */

static bool must_wait(const struct task *task)
{
	for (const struct task *older = task->next; older; older = older->next)
		if (older->device == task->device)
			return true;
	return false;
}

static void post_outcome(struct serial_opener *opener, int fd, const struct refusal *why)
{
	opener->fd = fd;
	opener->why = *why;
	eventfd_write(opener->done_fd, 1);
}

/* Returns the descriptor if nobody wants it any more. */
static int open_for_opener(struct task *task)
{
	struct refusal why = { "" };
	int fd = serial_open(&task->settings, &why);

	if (fd >= 0 && !task->keeps_input)
		tcflush(fd, TCIFLUSH);
	pthread_mutex_lock(&lock);
	if (task->opener) {
		post_outcome(task->opener, fd, &why);
		task->opener = NULL;
		fd = -1;
	}
	pthread_mutex_unlock(&lock);
	return fd;
}

static void *run_task(void *userdata)
{
	struct task *task = userdata;
	struct task **place = &tasks;

	pthread_mutex_lock(&lock);
	while (must_wait(task))
		pthread_cond_wait(&task_ended, &lock);
	bool opens = task->opener != NULL;
	pthread_mutex_unlock(&lock);

	int fd = opens ? open_for_opener(task) : task->fd;
	if (fd >= 0)
		close(fd);

	pthread_mutex_lock(&lock);
	while (*place != task)
		place = &(*place)->next;
	*place = task->next;
	free(task);
	pthread_cond_broadcast(&task_ended);
	pthread_mutex_unlock(&lock);
	return NULL;
}

/* Returns 0 or an errno. */
static int start_task(const struct task *model)
{
	struct task *task = malloc(sizeof(*task));
	pthread_t thread;

	if (!task)
		return ENOMEM;
	*task = *model;
	pthread_mutex_lock(&lock);
	int error = pthread_create(&thread, NULL, run_task, task);
	if (error == 0) {
		pthread_detach(thread);
		task->next = tasks;
		tasks = task;
	} else {
		free(task);
	}
	pthread_mutex_unlock(&lock);
	return error;
}

void serial_close(int fd)
{
	struct stat status;

	tcflush(fd, TCOFLUSH);
	if (fstat(fd, &status) < 0 ||
	    start_task(&(struct task){ .device = status.st_rdev, .fd = fd }) != 0)
		close(fd);
}

static int on_done(sd_event_source *source, int done_fd, uint32_t events, void *userdata)
{
	struct serial_opener *opener = userdata;
	eventfd_t count;

	if (eventfd_read(done_fd, &count) < 0)
		return 0;
	pthread_mutex_lock(&lock);
	int fd = opener->fd;
	struct refusal why = opener->why;
	opener->fd = -1;
	pthread_mutex_unlock(&lock);

	opener->busy = false;
	timer_arm(opener->slow_timer, NEVER);
	opener->opened(opener->userdata, fd, why.text);
	return 0;
}

static int on_slow(sd_event_source *source, uint64_t at_us, void *userdata)
{
	struct serial_opener *opener = userdata;
	struct refusal why;

	refuse(&why, "%s: its driver hangs; unplug the adapter and plug it in again",
	       opener->device);
	opener->opened(opener->userdata, -ETIMEDOUT, why.text);
	return 0;
}

struct serial_opener *serial_opener_new(sd_event *event_loop, serial_opened_fn *opened,
                                        void *userdata)
{
	struct serial_opener *opener = malloc(sizeof(*opener));

	if (!opener)
		return NULL;
	*opener = (struct serial_opener){
		.opened = opened,
		.userdata = userdata,
		.done_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.fd = -1,
	};
	if (sd_event_add_io(event_loop, &opener->done_source, opener->done_fd, EPOLLIN, on_done,
	                    opener) < 0 ||
	    timer_new(event_loop, on_slow, opener, &opener->slow_timer) < 0) {
		serial_opener_free(opener);
		return NULL;
	}
	return opener;
}

void serial_opener_free(struct serial_opener *opener)
{
	if (!opener)
		return;
	pthread_mutex_lock(&lock);
	for (struct task *task = tasks; task; task = task->next)
		if (task->opener == opener)
			task->opener = NULL;
	pthread_mutex_unlock(&lock);

	if (opener->fd >= 0)
		serial_close(opener->fd);
	sd_event_source_disable_unref(opener->slow_timer);
	sd_event_source_disable_unref(opener->done_source);
	if (opener->done_fd >= 0)
		close(opener->done_fd);
	free(opener);
}

static bool loop_has_started(sd_event *event_loop)
{
	uint64_t iteration = 0;

	sd_event_get_iteration(event_loop, &iteration);
	return iteration > 0;
}

/* Returns 0 or an errno. */
static int start_open(struct serial_opener *opener, const struct serial_settings *settings,
                      bool keeps_input)
{
	struct stat status;

	if (stat(settings->device, &status) < 0)
		return errno;
	return start_task(&(struct task){
		.device = status.st_rdev,
		.fd = -1,
		.settings = *settings,
		.keeps_input = keeps_input,
		.opener = opener,
	});
}

void serial_opener_start(struct serial_opener *opener, const struct serial_settings *settings)
{
	bool running = loop_has_started(sd_event_source_get_event(opener->done_source));
	/* Whoever has just changed a port's settings may have sent a request to it already. */
	bool keeps_input = running && !opener->tried;
	struct refusal why;

	if (opener->busy)
		return;
	opener->busy = opener->tried = true;
	copy_text(opener->device, sizeof(opener->device), settings->device);

	int error = start_open(opener, settings, keeps_input);
	if (error != 0) {
		refuse(&why, "%s: %s", settings->device, strerror(error));
		post_outcome(opener, -error, &why);
		return;
	}
	timer_arm(opener->slow_timer, clock_now_us() + SLOW_US);
	if (!running)
		poll(&(struct pollfd){ opener->done_fd, POLLIN }, 1, START_WAIT_MS);
}
