/* Passes a TSS zero on to a board. It is sent once: a repeat might find the probe moved. */
#include <stdlib.h>

#include "jobs.h"

struct zero {
	struct bus_job job;
	struct refusal refusal;
	zero_done_fn *done;
	void *token;
};

static bool zero_advance(struct bus_job *job, const struct reply *reply, int64_t now_us)
{
	struct zero *zero = (struct zero *)job;

	if (reply->kind != REPLY_GOOD)
		refuse(&zero->refusal, "%s", reply->cause);
	return false;
}

static void zero_finish(struct bus_job *job, const char *failure)
{
	struct zero *zero = (struct zero *)job;

	zero->done(zero->refusal.text[0] ? zero->refusal.text : failure, zero->token);
	free(zero);
}

struct bus_job *pass_on_new(const struct device *device, const struct channel_binding *binding,
                            enum procedure procedure, zero_done_fn *done, void *token)
{
	const struct driver *driver = device->probe->driver;
	struct request request;
	struct refusal why = { "this sensor has no such board" };

	if (!driver->zero || !driver->zero(device, binding, &request, &why)) {
		done(why.text, token);
		return NULL;
	}

	struct zero *zero = malloc(sizeof(*zero));
	if (!zero) {
		done("out of memory", token);
		return NULL;
	}
	*zero = (struct zero){
		.job = { .request = request, .advance = zero_advance, .finish = zero_finish },
		.done = done,
		.token = token,
	};
	return &zero->job;
}
