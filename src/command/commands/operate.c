/* Commands that act on the plant and store nothing: clean, hold, test and release. */
#include <string.h>

#include "../call_change.h"
#include "../handlers.h"
#include "aquad/change/latches.h"

#define MOST_TEST_MA 24
#define LATCH_RESET "The overfeed latch is reset."

bool cleaning_request(struct dispatcher *dispatcher, const char *door, int program,
                      struct refusal *why)
{
	bool taken = analyzer_clean(dispatcher->host.analyzer, program, why);

	if (log_limit_allows(&dispatcher->door_log))
		events_report(
			dispatcher->host.events, door, EVENT_COMMAND,
			pipeline_conf(dispatcher->host.pipeline)->cleanings[program].entry.name,
			"clean demanded%s%s", taken ? "" : " and ignored, as ",
			taken ? "" : why->text);
	return taken;
}

static bool clean_one(struct call *call, int program, struct text *message)
{
	const struct cleaning_state *cleaning = analyzer_cleaning(call_analyzer(call), program);
	struct refusal why;
	bool taken = cleaning_request(call->dispatcher, call->door.name, program, &why);

	pipeline_step(call_pipeline(call));
	text_add(message, "%s%s: ", message->length ? "\n" : "", cleaning->settings.name);
	if (!taken)
		text_add(message, "ignored, as %s.", why.text);
	else if (cleaning->waiting)
		text_add(message,
		         "it starts once its relays are free, and its channels have been live "
		         "for 30 s and are not being calibrated.");
	else
		text_add(message, "cleaning.");
	return taken;
}

void command_clean(struct call *call)
{
	const struct conf *conf = call_conf(call);
	const char *name = call_arg(call, 0);
	int only = name ? call_find(call, SECTION_CLEANING, name) : NONE;
	struct text message = { 0 };

	if (name && only == NONE)
		return;
	if (conf->cleaning_count == 0) {
		call_refuse(call, "There is no cleaning program. Add one to the config file.");
		return;
	}

	json_t *started = json_array(), *ignored = json_array();
	for (int i = 0; i < conf->cleaning_count; i++)
		if (!name || i == only)
			json_array_append_new(clean_one(call, i, &message) ? started : ignored,
			                      json_text(conf->cleanings[i].entry.name));
	call_done(call, json_pack("{so so}", "started", started, "ignored", ignored), "%s",
	          text_string(&message));
	text_clear(&message);
}

void command_hold(struct call *call)
{
	int channel = call_find(call, SECTION_CHANNELS, call_arg(call, 0));
	char duration[DURATION_SIZE];
	int64_t duration_us;

	if (channel == NONE ||
	    !call_duration(call, call_arg(call, 1), US_PER_S, US_PER_DAY, &duration_us))
		return;

	const char *name = call_conf(call)->channels[channel].entry.name;
	duration_format(duration_us, duration);
	call_report(call, name, "hold for %s", duration);
	analyzer_hold(call_analyzer(call), channel, clock_now_us() + duration_us);
	pipeline_step(call_pipeline(call));
	call_done(call, NULL, "%s is held for %s, or until \"aquactl release %s\".%s", name,
	          duration, name,
	          duration_us > HOLD_ALARM_US ? " After an hour the alarm relay drops." : "");
}

static void test_relay(struct call *call)
{
	static const char *const states[] = { "off", "on", NULL };
	int relay = call_find(call, SECTION_RELAYS, call_arg(call, 1));

	if (relay == NONE)
		return;

	const char *name = call_conf(call)->relays[relay].entry.name;
	int on = word_find(states, call_arg(call, 2));
	if (on == NONE) {
		call_refuse(call, "Use: test relay %s on|off", name);
		return;
	}
	call_report(call, name, "test %s", states[on]);
	analyzer_test_relay(call_analyzer(call), relay, on, clock_now_us());
	pipeline_step(call_pipeline(call));
	call_done(call, NULL, "%s is %s for 5 minutes, or until \"aquactl release %s\".", name,
	          states[on], name);
}

void output_test(struct call *call, int output, double value)
{
	const struct conf_output *tested = &call_conf(call)->outputs[output];

	call_report(call, tested->entry.name, "test at %g %s", value,
	            output_unit(tested->core.range));
	analyzer_test_output(call_analyzer(call), output, value, clock_now_us());
	pipeline_step(call_pipeline(call));
}

static void test_output(struct call *call)
{
	int index = call_find(call, SECTION_OUTPUTS, call_arg(call, 1));
	double value;

	if (index == NONE || !call_number(call, call_arg(call, 2), "the level", &value))
		return;

	const struct conf_output *output = &call_conf(call)->outputs[index];
	const char *unit = output_unit(output->core.range);
	double most =
		output->core.range == RANGE_0_1_V ? output_ceiling(RANGE_0_1_V) : MOST_TEST_MA;
	if (value < 0 || value > most) {
		call_refuse(call, "%g is out of range. Give a level from 0 to %g %s.", value, most,
		            unit);
		return;
	}
	output_test(call, index, value);
	call_done(call, NULL, "%s is at %g %s for 5 minutes, or until \"aquactl release %s\".",
	          output->entry.name, value, unit, output->entry.name);
}

void command_test(struct call *call)
{
	if (strcasecmp(call_arg(call, 0), "relay") == 0)
		test_relay(call);
	else if (strcasecmp(call_arg(call, 0), "output") == 0)
		test_output(call);
	else
		call_refuse(call, "Use: test relay NAME on|off, or test output NAME VALUE");
}

static bool prepare_acknowledge(struct change *change)
{
	change->acknowledges = true;
	return true;
}

static void finish_acknowledge(struct change *change, enum change_outcome outcome)
{
	const struct call *call = change->token;

	if (outcome == CHANGE_APPLIED)
		call_report(call, "state", "damage acknowledged");
	call_change_answer(change, outcome, "The stored state is no longer flagged.");
}

/* One name may be a channel's, a relay's and an output's. Returns what was ended, or NULL. */
static const char *release(struct analyzer *analyzer, int channel, int relay, int output,
                           bool *unlatched)
{
	const char *ended = NULL;

	if (channel != NONE && analyzer_release_channel(analyzer, channel))
		ended = "The hold is over.";
	if (output != NONE && analyzer_end_output_test(analyzer, output))
		ended = "The test is over.";
	if (relay == NONE)
		return ended;

	/* Ending a test must not start a feeder that the latch had stopped. */
	bool latched = analyzer_relay(analyzer, relay)->latched;
	if (analyzer_end_relay_test(analyzer, relay))
		return latched ? "The test is over. Release it again to reset its overfeed latch."
		               : "The test is over.";
	*unlatched = latched;
	analyzer_set_latched(analyzer, relay, false);
	return latched ? LATCH_RESET : ended;
}

static void answer_unlatched(bool saved, void *token)
{
	call_done(token, NULL, LATCH_RESET "%s",
	          saved ? "" : " That could not be saved, so a restart may latch it again.");
}

void command_release(struct call *call)
{
	static const struct change_kind acknowledge = { prepare_acknowledge, finish_acknowledge };
	struct pipeline *pipeline = call_pipeline(call);
	const char *name = call_arg(call, 0);
	int channel = conf_find(call_conf(call), SECTION_CHANNELS, name);
	int relay = conf_find(call_conf(call), SECTION_RELAYS, name);
	int output = conf_find(call_conf(call), SECTION_OUTPUTS, name);
	bool state = strcasecmp(name, "state") == 0;
	bool unlatched = false;

	if (state && pipeline_has_damage(pipeline)) {
		call_change_submit(call, &acknowledge);
		return;
	}
	if (!state && channel == NONE && relay == NONE && output == NONE) {
		call_refuse(
			call,
			"There is no channel, relay or output \"%.64s\". \"status\" lists them.",
			name);
		return;
	}

	const char *ended = release(call_analyzer(call), channel, relay, output, &unlatched);
	if (ended)
		call_report(call, name, "released");
	pipeline_step(pipeline);
	if (unlatched) {
		if (!latches_save(pipeline, answer_unlatched, call))
			call_reply(call, NULL);
		return;
	}
	if (channel != NONE &&
	    analyzer_channel(call_analyzer(call), channel)->hold == HOLD_CLEANING)
		call_done(call, NULL, "%s stays held until its cleaning cycle is over.", name);
	else
		call_done(call, NULL, "%s",
		          ended ? ended : "There was no hold, test or latch to end.");
}
