#include "fields.h"

#define STATE struct loop_state

static const void *state(const struct call *call, int index)
{
	return analyzer_loop(call_analyzer(call), index);
}

static const struct channel_state *channel_of(const struct entry_ref *at)
{
	const struct loop_state *loop = at->state;

	return analyzer_channel(call_analyzer(at->call), loop->settings.channel);
}

static json_t *unit(const struct entry_ref *at)
{
	return json_text(channel_unit(channel_of(at)));
}

static json_t *most_decimals(const struct entry_ref *at)
{
	return json_integer(channel_decimals(channel_of(at), 0));
}

static json_t *least_output(const struct entry_ref *at)
{
	const struct loop_state *loop = at->state;

	return json_measured(loop_min(&loop->settings));
}

static const struct status_field fields[] = {
	{ "label", TEXT_OR_NULL(settings.label) },
	{ "channel", NAME(settings.channel, SECTION_CHANNELS) },
	{ "set_point", NUMBER(settings.set_point),
	  .metric = { "loop_set_point", "The reading that the loop is to hold.",
	              .labels = { "channel", "unit" } } },
	{ "value", NUMBER(value),
	  .metric = { "loop_reading", "Its channel's reading; NaN unless that is ok.",
	              .labels = { "channel", "unit" } } },
	{ "unit", unit },
	{ "decimals", most_decimals },
	{ "output", NUMBER(output), .metric = { "loop_output_percent", "The loop's output." } },
	{ "mode", WORD(settings.mode, loop_mode_names),
	  .metric = { "loop_mode", "1 for the loop's mode.", AS_STATE } },
	{ "cause", WORD(cause, loop_cause_names),
	  .metric = { "loop_cause", "1 for what decides the output; \"mode\" is in control.",
	              AS_STATE } },
	{ "limit", WORD_OR_NULL(limit, loop_limit_names),
	  .metric = { "loop_at_limit", "1 while the loop is in control, at its min or max.",
	              AS_PRESENT } },
	{ "action", WORD(settings.action, loop_action_names) },
	{ "duty", WORD(duty, duty_names) },
	{ "integral", NUMBER(integral),
	  .metric = { "loop_integral_percent", "The integral's part of the output." } },
	{ "min", least_output },
	{ "max", NUMBER(settings.max) },
};

const struct status_table loop_status = { "loops", SECTION_LOOPS, state, FIELDS(fields) };
