/* Passes a calibration step on to a board. It is sent once: a repeat might find the probe moved. */
#include <stdlib.h>

#include "jobs.h"

struct passing {
	struct bus_job job;
	struct refusal refusal;
	zero_done_fn *done;
	void *token;
};

static bool passing_advance(struct bus_job *job, const struct reply *reply, int64_t now_us)
{
	struct passing *passing = (struct passing *)job;

	if (reply->kind != REPLY_GOOD)
		refuse(&passing->refusal, "%s", reply->cause);
	return false;
}

static void passing_finish(struct bus_job *job, const char *failure)
{
	struct passing *passing = (struct passing *)job;

	passing->done(passing->refusal.text[0] ? passing->refusal.text : failure, passing->token);
	free(passing);
}

struct bus_job *pass_on_new(const struct device *device, const struct channel_binding *binding,
                            enum procedure procedure, zero_done_fn *done, void *token)
{
	const struct driver *driver = device->probe->driver;
	struct request request;
	struct refusal why = { "this sensor has no such board" };

	if (!driver->pass_on || !driver->pass_on(device, binding, procedure, &request, &why)) {
		done(why.text, token);
		return NULL;
	}

	struct passing *passing = malloc(sizeof(*passing));
	if (!passing) {
		done("out of memory", token);
		return NULL;
	}
	*passing = (struct passing){
		.job = { .request = request, .advance = passing_advance, .finish = passing_finish },
		.done = done,
		.token = token,
	};
	return &passing->job;
}
