#include "aquad/base/process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "aquad/core/common.h"

int process_catch_signals(sd_event *event_loop, sd_event_signal_handler_t handler, void *userdata)
{
	static const int caught[] = { SIGHUP, SIGINT, SIGTERM };
	sigset_t mask;
	int r = 0;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&mask);
	for (size_t i = 0; i < ARRAY_SIZE(caught) && r >= 0; i++) {
		sigaddset(&mask, caught[i]);
		sigprocmask(SIG_BLOCK, &mask, NULL);
		r = sd_event_add_signal(event_loop, NULL, caught[i], handler, userdata);
	}
	return r;
}

void process_raise_descriptor_limit(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

void *allocated(void *memory)
{
	if (!memory) {
		fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
		exit(EXIT_FAILURE);
	}
	return memory;
}
