/* Keeps the overfeed latches on disk in step with the analyzer's. */
#include <string.h>

#include "aquad/change/latches.h"
#include "internal.h"

#define RETRY_US US_PER_MIN

struct latch_change {
	struct change change;
	latches_done_fn *done;
};

/* Returns whether they differ from those on disk. */
static bool collect(const struct pipeline *pipeline, struct latches *latches)
{
	const struct latches *saved = &pipeline->saved.latches;
	const struct relay_state *relay;
	bool differ = false;

	latches->count = 0;
	for (int i = 0; (relay = analyzer_relay(pipeline->host.analyzer, i)); i++) {
		if (!relay->latched)
			continue;
		differ |= strcmp(saved->names[latches->count], relay->settings.name) != 0;
		copy_text(latches->names[latches->count++], NAME_SIZE, relay->settings.name);
	}
	return differ || latches->count != saved->count;
}

bool latches_need_saving(const struct pipeline *pipeline)
{
	struct latches latches;

	return pipeline->running && !pipeline->saving_latches && collect(pipeline, &latches) &&
	       clock_now_us() >= pipeline->latch_retry_us;
}

static bool prepare(struct change *change)
{
	if (collect(change->pipeline, &change->draft.latches))
		change->parts = STATE_LATCHES;
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct pipeline *pipeline = change->pipeline;
	latches_done_fn *done = ((struct latch_change *)change)->done;
	bool saved = outcome == CHANGE_APPLIED && change->save_error == 0;

	pipeline->saving_latches = false;
	pipeline->latch_retry_us = saved ? 0 : clock_now_us() + RETRY_US;
	/* Another may have tripped meanwhile. */
	if (latches_need_saving(pipeline))
		sd_event_source_set_enabled(pipeline->follow_up, SD_EVENT_ONESHOT);
	if (done)
		done(saved, change->token);
}

bool latches_save(struct pipeline *pipeline, latches_done_fn *done, void *token)
{
	static const struct change_kind kind = { prepare, finish, .unstoppable = true };
	struct latch_change *latch = change_new(pipeline, &kind, "", sizeof(*latch));

	if (!latch)
		return false;
	latch->done = done;
	latch->change.token = token;
	pipeline->saving_latches = true;
	change_submit(&latch->change);
	return true;
}
