#include "fields.h"

#define STATE struct output_state

static const void *state(const struct call *call, int index)
{
	return analyzer_output(call_analyzer(call), index);
}

static json_t *unit(const struct entry_ref *at)
{
	const struct output_state *output = at->state;

	return json_text(output_unit(output->settings.range));
}

static json_t *loop(const struct entry_ref *at)
{
	const struct output_state *output = at->state;
	const struct output_settings *settings = &output->settings;

	return json_entry_name(call_conf(at->call), SECTION_LOOPS,
	                       settings->source == SOURCE_LOOP ? settings->loop : NONE);
}

static json_t *side(const struct entry_ref *at)
{
	const struct output_state *output = at->state;
	const struct output_settings *settings = &output->settings;

	return settings->source == SOURCE_LOOP ? json_text(loop_action_names[settings->side])
	                                       : json_null();
}

static const struct status_field fields[] = {
	{ "value", NUMBER(value),
	  .metric = { "output_level", "What the output is told to give.", .labels = { "unit" } } },
	{ "unit", unit },
	{ "range", WORD(settings.range, output_range_names) },
	{ "channel", NAME(settings.channel, SECTION_CHANNELS) },
	{ "loop", loop },
	{ "side", side },
	{ "faulted", FLAG(faulted),
	  .metric = { "output_faulted", "1 while the output is at its fault level." } },
	{ "test", FLAG(testing) },
	{ "fault", TEXT_OR_NULL(hardware_fault),
	  .metric = { "output_hardware_fault", "1 while its DAC or module has failed.",
	              AS_PRESENT } },
	{ "fault_reason", WORD_OR_NULL(fault_reason, fault_reason_names) },
};

const struct status_table output_status = { "outputs", SECTION_OUTPUTS, state, FIELDS(fields) };
