/* A program of the user's, which gets each message on standard input. No shell is involved. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../plain.h"
#include "aquad/base/clock.h"
#include "sender.h"

#define LOOK_EVERY_MS 20

/* A file and not a pipe, so that a program which never reads it cannot block us. */
static int open_input(const json_t *message)
{
	int fd = memfd_create("message", MFD_CLOEXEC);
	char *json = json_line(message);
	int r = fd < 0 || dprintf(fd, "%s\n", json) < 0 || lseek(fd, 0, SEEK_SET) < 0 ? -errno : fd;

	free(json);
	if (r < 0 && fd >= 0)
		close(fd);
	return r;
}

/* In a group of its own, so that its children can be ended with it. Returns 0 or an errno. */
static int spawn(char *const *words, int input, pid_t *pid)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	sigset_t none, all;

	sigemptyset(&none);
	sigfillset(&all);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setsigmask(&attributes, &none);
	posix_spawnattr_setsigdefault(&attributes, &all);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
	                                              POSIX_SPAWN_SETPGROUP);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);

	int error = posix_spawnp(pid, words[0], &actions, &attributes, words, environ);
	posix_spawn_file_actions_destroy(&actions);
	posix_spawnattr_destroy(&attributes);
	return error;
}

static bool await(struct delivery *delivery, pid_t pid)
{
	int64_t timeout_us = delivery->target->timeout_us,
		deadline_us = clock_now_us() + timeout_us;
	char duration[DURATION_SIZE];
	int status = 0;
	pid_t ended;

	while ((ended = waitpid(pid, &status, WNOHANG)) == 0) {
		if (*delivery->cancelled || clock_now_us() >= deadline_us) {
			kill(-pid, SIGKILL);
			waitpid(pid, NULL, 0);
			return refuse(&delivery->why,
			              "the command was killed, as it had not ended within %s",
			              duration_format(timeout_us, duration));
		}
		poll(NULL, 0, LOOK_EVERY_MS);
	}
	if (ended < 0)
		return refuse(&delivery->why, "cannot wait for the command: %s", strerror(errno));
	if (WIFSIGNALED(status))
		return refuse(&delivery->why, "the command died of signal %d", WTERMSIG(status));
	return WEXITSTATUS(status) == 0 ||
	       refuse(&delivery->why, "the command ended with status %d", WEXITSTATUS(status));
}

static enum outcome send_command(struct delivery *delivery)
{
	char list[STRINGS_SIZE], *words[MAX_STRINGS + 1];
	int input = open_input(json_array_get(delivery->messages, 0));
	pid_t pid = 0;

	copy_text(list, sizeof(list), delivery->target->command);
	strings_split(list, words);

	int error = input < 0 ? -input : spawn(words, input, &pid);
	if (input >= 0)
		close(input);
	if (error)
		refuse(&delivery->why, "cannot run %s: %s", words[0], strerror(error));
	return !error && await(delivery, pid) ? OUTCOME_SENT : OUTCOME_FAILED;
}

const struct sender command_sender = { send_command };
