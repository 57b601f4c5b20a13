/* Keeps the overfeed latches on disk in step with the analyzer's. */
#include <string.h>

#include "aquad/change/change.h"

#define RETRY_US US_PER_MIN

struct latch_change {
	struct change change;
	char message[SENTENCE_SIZE];
};

void latches_restore(struct control *control)
{
	const struct latches *saved = &control->saved.latches;
	const struct conf *conf = control->running;

	for (int i = 0; i < saved->count; i++) {
		int relay = conf_find(conf, SECTION_RELAYS, saved->names[i]);
		if (relay != NONE)
			analyzer_set_latched(control->host.analyzer, relay, true);
	}
	for (int i = 0; i < conf->relay_count && (control->damage.lost & STATE_LATCHES); i++)
		if (conf->relays[i].core.max_on_us > 0)
			analyzer_set_latched(control->host.analyzer, i, true);
}

/* Returns whether they differ from those on disk. */
static bool collect(const struct control *control, struct latches *latches)
{
	const struct latches *saved = &control->saved.latches;
	const struct relay_state *relay;
	bool differ = false;

	latches->count = 0;
	for (int i = 0; (relay = analyzer_relay(control->host.analyzer, i)); i++) {
		if (!relay->latched)
			continue;
		differ |= strcmp(saved->names[latches->count], relay->settings.name) != 0;
		copy_text(latches->names[latches->count++], NAME_SIZE, relay->settings.name);
	}
	return differ || latches->count != saved->count;
}

bool latches_need_saving(const struct control *control)
{
	struct latches latches;

	return control->running && !control->saving_latches && collect(control, &latches) &&
	       clock_now_us() >= control->latch_retry_us;
}

static bool prepare(struct change *change)
{
	if (collect(change->control, &change->draft.latches))
		change->parts = STATE_LATCHES;
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct control *control = change->control;
	bool saved = outcome == CHANGE_APPLIED && change->save_error == 0;

	control->saving_latches = false;
	control->latch_retry_us = saved ? 0 : clock_now_us() + RETRY_US;
	control_notice(control);
	if (change->call)
		call_done(change->call, NULL, "%s%s", ((struct latch_change *)change)->message,
		          saved ? ""
		                : " That could not be saved, so a restart may latch it again.");
}

void latches_save(struct control *control, struct call *call, const char *message)
{
	static const struct change_kind kind = { prepare, finish, .unstoppable = true };
	struct latch_change *latch = change_new(control, &kind, "", sizeof(*latch));

	if (!latch) {
		if (call)
			call_reply(call, NULL);
		return;
	}
	latch->change.call = call;
	copy_text(latch->message, sizeof(latch->message), call ? message : "");
	control->saving_latches = true;
	change_submit(&latch->change);
}
