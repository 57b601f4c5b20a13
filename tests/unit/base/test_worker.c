#include <pthread.h>

#include "../assertions.h"
#include "aquad/base/worker.h"

#define JOBS 1000

struct summary {
	struct worker *worker;
	pthread_t loop;
	int worked, done;
};

struct numbered {
	struct job job;
	struct summary *summary;
	int turn; /* in which it was worked on */
	int number;
	int on_loop;
};

static void work(struct job *job)
{
	struct numbered *numbered = (struct numbered *)job;

	numbered->on_loop = pthread_equal(pthread_self(), numbered->summary->loop);
	numbered->turn = ++numbered->summary->worked;
}

static void done(struct job *job)
{
	struct numbered *numbered = (struct numbered *)job;
	struct summary *summary = numbered->summary;

	assert_true(pthread_equal(pthread_self(), summary->loop));
	assert_false(numbered->on_loop);
	assert_int_equal(numbered->turn, ++summary->done);
	assert_int_equal(numbered->number, summary->done);
	if (numbered->number <= JOBS) {
		numbered->number += JOBS;
		worker_submit(summary->worker, job);
	}
}

static void jobs_run_in_order_off_the_loop_and_may_submit_more(void **state)
{
	static struct numbered jobs[JOBS];
	static struct summary summary;
	sd_event *event_loop;

	assert_true(sd_event_new(&event_loop) >= 0);
	summary = (struct summary){ worker_new(event_loop), pthread_self() };
	for (int i = 0; i < JOBS; i++) {
		jobs[i] = (struct numbered){ { work, done }, &summary, .number = i + 1 };
		worker_submit(summary.worker, &jobs[i].job);
	}
	while (summary.done == 0)
		assert_true(sd_event_run(event_loop, UINT64_MAX) >= 0);
	worker_free(summary.worker);
	assert_int_equal(summary.done, 2 * JOBS);
	sd_event_unref(event_loop);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(jobs_run_in_order_off_the_loop_and_may_submit_more),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
