#include "rules.h"

static void check_steps(struct review review, const struct steps *steps)
{
	for (int i = 0; i < review.conf->relay_count; i++) {
		const struct conf_relay *relay = &review.conf->relays[i];
		bool used = false;

		for (int step = 0; step < steps->count; step++)
			used = used || index_list_has(&steps->relays[step], i);
		if (used && relay->core.mode != RELAY_CLEAN &&
		    !any_refused(&relay->entry, KEYS("mode")))
			review_error(review, "steps",
			             "the mode of relay \"%s\" is \"%s\"; make it \"clean\", or "
			             "take the "
			             "relay out of the steps",
			             relay->entry.name, relay_mode_names[relay->core.mode]);
	}
}

static void check_schedule(struct review review, const struct cleaning_settings *program)
{
	int64_t hold_us = program->steps.count * program->jet_us + program->recovery_us;
	char hold[DURATION_SIZE], gap[DURATION_SIZE], pace[DURATION_SIZE];

	/* The Model 4000's manual allows any recovery that is shorter than the interval. */
	if (program->every_us > 0 && program->recovery_us >= program->every_us) {
		review_error(review, "every",
		             "the channels would still be held when the next cycle is due; make "
		             "recovery shorter than every");
		return;
	}
	duration_format(hold_us, hold);
	if (program->every_us > 0 && program->every_us < hold_us + CLEANING_GAP_US)
		review_warning(review, "every",
		               "a cycle holds the channels for %s, and they are then live for only "
		               "%s, so cycles will start every %s; shorten jet or recovery",
		               hold, duration_format(CLEANING_GAP_US, gap),
		               duration_format(hold_us + CLEANING_GAP_US, pace));
	if (hold_us > US_PER_HOUR)
		review_warning(
			review, "recovery",
			"a cycle holds the channels for %s, and a hold of over an hour drops "
			"the alarm relay",
			hold);
}

void resolve_cleaning(struct conf *conf, int index, struct report *report)
{
	struct cleaning_settings *program = &conf->cleanings[index].core;
	struct review review = { conf, &conf->cleanings[index].entry, report };

	copy_text(program->name, NAME_SIZE, review.entry->name);
	check_steps(review, &program->steps);
	check_schedule(review, program);
}
