/* Sees a calibration step through: the averaging, a board's zero, the save, the log, the reply. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/change/change.h"

#define CONSTANTS_SIZE 128

/* Indices do not outlast a reload, so the channel goes by its name. */
struct step_watch {
	struct step_watch *next;
	struct control *control;
	struct door door;
	struct call *call; /* NULL for a Modbus write */
	char channel[NAME_SIZE];
	struct calibration_run run; /* as it ended */
};

struct step_change {
	struct change change;
	struct step_watch *watch;
	struct constants before;
};

json_t *constants_json(const struct constants *constants)
{
	return json_pack("{sf sf sf}", "offset", constants->offset, "gain", constants->gain,
	                 "alkaline_gain", constants->alkaline_gain);
}

static void describe(const struct constants *constants, enum measure measure,
                     char text[CONSTANTS_SIZE])
{
	if (measure != MEASURE_PH)
		snprintf(text, CONSTANTS_SIZE, "offset %.4g, gain %.4g", constants->offset + 0.0,
		         constants->gain);
	else if (constants->gain == constants->alkaline_gain)
		snprintf(text, CONSTANTS_SIZE, "offset %.1f mV, slope %.1f %%", constants->offset,
		         100 * constants->gain);
	else
		snprintf(text, CONSTANTS_SIZE, "offset %.1f mV, slopes %.1f and %.1f %%",
		         constants->offset, 100 * constants->gain, 100 * constants->alkaline_gain);
}

static int channel_of(const struct step_watch *watch)
{
	return conf_find(watch->control->running, SECTION_CHANNELS, watch->channel);
}

/* Ends the run, the call and the watch. `fields` is taken over, and is NULL for a refusal. */
static void conclude(struct step_watch *watch, json_t *fields, const char *text)
{
	struct control *control = watch->control;
	struct analyzer *analyzer = control->host.analyzer;
	int channel = channel_of(watch);
	char hold[SENTENCE_SIZE] = "";
	int points = 0;

	if (channel != NONE) {
		analyzer_calibration_close(analyzer, channel,
		                           fields && watch->run.phase == CALIBRATION_PROPOSED);
		control_step(control);
		points = analyzer_calibration_run(analyzer, channel)->points;
	}
	/* No hold outlasts a restart. */
	if (channel != NONE && !control->stopping)
		hold_notice(analyzer_channel(analyzer, channel), hold);
	if (!fields && (watch->call || log_limit_allows(&control->door_log)))
		journal_command(control, watch->door.name, EVENT_CALIBRATION, watch->channel,
		                "%s refused (%s)", procedure_names[watch->run.step.procedure],
		                text);

	json_object_set_new(fields, "held", json_boolean(*hold));
	json_object_set_new(fields, "points", json_integer(points));
	if (!watch->call)
		json_decref(fields);
	else if (fields)
		call_done(watch->call, fields, "%s%s", text, hold);
	else
		call_refuse(watch->call, "%s%s", text, hold);
	free(watch);
}

void hold_notice(const struct channel_state *channel, char text[SENTENCE_SIZE])
{
	*text = '\0';
	if (channel->hold == HOLD_CALIBRATION && channel->hold_ends_us != NEVER)
		snprintf(text, SENTENCE_SIZE,
		         " %s stays held until \"aquactl release %s\", or 30 minutes after the "
		         "last step.",
		         channel->settings.name, channel->settings.name);
}

/* A PLC may write the same span or default in every scan: that must not wear out the disk. */
static bool is_repeat(const struct calibration *page, const struct calibration_run *run)
{
	return !run->step.attended && run->step.average_us == 0 && page->entry_count > 0 &&
	       page->entries[page->entry_count - 1].procedure == run->step.procedure &&
	       page->constants.offset == run->proposed.offset &&
	       page->constants.gain == run->proposed.gain;
}

static bool prepare_page(struct change *change)
{
	struct step_change *step = (struct step_change *)change;
	const struct calibration_run *run = &step->watch->run;
	const struct calibration_book *book = &change->control->saved.book;
	const struct calibration *stored = calibration_book_find(book, &run->sensor);
	struct calibration page =
		stored ? *stored : (struct calibration){ run->sensor, constants_factory() };

	step->before = page.constants;
	if (is_repeat(&page, run))
		return true;
	calibration_record(&page, run->step.procedure, run->step.value, &run->proposed,
	                   clock_wall_us() / US_PER_S);
	change->parts = STATE_CALIBRATION;

	int r = calibration_book_copy(&change->draft.book, book);
	if (r == 0)
		r = calibration_book_put(&change->draft.book, &page);
	if (r == -ENOSPC)
		return refuse(&change->why,
		              "Calibrations of %d sensors are stored, which is the limit. Make a "
		              "backup, and run factory-reset.",
		              MAX_CALIBRATIONS);
	return r == 0 || refuse(&change->why, "Out of memory.");
}

static void finish_page(struct change *change, enum change_outcome outcome)
{
	struct step_change *step = (struct step_change *)change;
	struct step_watch *watch = step->watch;
	const struct calibration_run *run = &watch->run;
	char what[2 * NAME_SIZE], old[CONSTANTS_SIZE], new[CONSTANTS_SIZE], text[2 * SENTENCE_SIZE];

	if (outcome != CHANGE_APPLIED) {
		snprintf(text, sizeof(text), "%s%s", change->why.text,
		         run->zero_on_board ? " The board has taken its zero all the same." : "");
		conclude(watch, NULL, text);
		return;
	}

	snprintf(what, sizeof(what), isnan(run->step.value) ? "%s" : "%s %g",
	         procedure_names[run->step.procedure], run->step.value);
	describe(&step->before, run->sensor.measure, old);
	describe(&run->proposed, run->sensor.measure, new);
	if (change->parts)
		journal_change(watch->control, watch->door.name, EVENT_CALIBRATION, watch->channel,
		               what, old, new);
	if (run->step.procedure == PROCEDURE_SNAPSHOT)
		snprintf(text, sizeof(text),
		         "The snapshot is stored. Take the sample now, and give the lab's result "
		         "with "
		         "\"calibrate %s span VALUE\".",
		         watch->channel);
	else
		snprintf(text, sizeof(text), "Stored %s: %s (was %s).", what, new, old);
	conclude(watch,
	         json_pack("{so so}", "before", constants_json(&step->before), "after",
	                   constants_json(&run->proposed)),
	         text);
}

static void store(const char *failure, void *token)
{
	static const struct change_kind kind = { prepare_page, finish_page };
	struct step_watch *watch = token;
	struct step_change *step =
		failure ? NULL : change_new(watch->control, &kind, watch->door.name, sizeof(*step));
	char text[SENTENCE_SIZE];

	if (!step) {
		snprintf(text, sizeof(text), "The board did not take the zero: %s.",
		         failure ? failure : "");
		conclude(watch, NULL, failure ? text : "Out of memory.");
		return;
	}
	step->watch = watch;
	change_submit(&step->change);
}

static void answer_point(struct step_watch *watch)
{
	static const char *const next[] = {
		[1] = "Rinse the electrode, and take a point in the next buffer.",
		[2] = "Run \"finish\", or take a third point first.",
		[3] = "Run \"finish\".",
	};
	char text[SENTENCE_SIZE];

	snprintf(text, sizeof(text), "Point %d is pH %.2f. %s", watch->run.points,
	         watch->run.step.value, next[watch->run.points]);
	conclude(watch, json_pack("{sf}", "value", watch->run.step.value), text);
}

static void attend(struct step_watch *watch)
{
	const struct control_host *host = &watch->control->host;
	int channel = channel_of(watch);

	if (channel != NONE)
		watch->run = *analyzer_calibration_run(host->analyzer, channel);

	if (watch->control->stopping)
		conclude(watch, NULL, "aquad is stopping. Nothing was changed.");
	else if (channel == NONE || watch->run.phase == CALIBRATION_IDLE)
		conclude(watch, NULL, "The channel was removed during the step.");
	else if (watch->run.phase == CALIBRATION_REFUSED)
		conclude(watch, NULL, watch->run.refusal.text);
	else if (watch->run.phase == CALIBRATION_NOTED)
		answer_point(watch);
	else if (watch->run.zero_on_board)
		host->zero(host->userdata, channel, store, watch);
	else
		store(NULL, watch);
}

static bool is_over(const struct step_watch *watch)
{
	int channel = channel_of(watch);

	return watch->control->stopping || channel == NONE ||
	       analyzer_calibration_run(watch->control->host.analyzer, channel)->phase !=
	               CALIBRATION_AVERAGING;
}

bool steps_need_attention(const struct control *control)
{
	for (const struct step_watch *watch = control->watches; watch; watch = watch->next)
		if (is_over(watch))
			return true;
	return false;
}

void steps_attend(struct control *control)
{
	struct step_watch **link = &control->watches;

	while (*link) {
		struct step_watch *watch = *link;
		if (!is_over(watch)) {
			link = &watch->next;
			continue;
		}
		*link = watch->next;
		attend(watch);
		/* The reply may have begun another step. */
		link = &control->watches;
	}
}

bool step_start(struct control *control, const char *door, int channel,
                const struct calibration_step *step, struct call *call)
{
	struct step_watch *watch = malloc(sizeof(*watch));

	if (!watch)
		return false;
	*watch = (struct step_watch){ control->watches, control, .call = call, .run.step = *step };
	copy_text(watch->door.name, sizeof(watch->door.name), door);
	copy_text(watch->channel, NAME_SIZE, control->running->channels[channel].entry.name);
	control->watches = watch;
	analyzer_calibration_start(control->host.analyzer, channel, step, clock_now_us());
	control_step(control);
	return true;
}
