#include "fields.h"

#define STATE struct relay_state

static const void *state(const struct call *call, int index)
{
	return analyzer_relay(call_analyzer(call), index);
}

static json_t *seconds_if(int64_t limit_us, int64_t duration_us)
{
	return json_seconds(limit_us > 0 ? duration_us : NEVER);
}

static json_t *counted(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;

	return seconds_if(relay->settings.max_on_us, relay->counted_us);
}

static json_t *max_on(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;

	return seconds_if(relay->settings.max_on_us, relay->settings.max_on_us);
}

static json_t *day(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;

	return seconds_if(relay->settings.max_per_day_us, relay->day_us);
}

static json_t *max_per_day(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;

	return seconds_if(relay->settings.max_per_day_us, relay->settings.max_per_day_us);
}

static json_t *loop(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;
	const struct relay_settings *settings = &relay->settings;

	return json_entry_name(call_conf(at->call), SECTION_LOOPS,
	                       relay_follows_loop(settings) ? settings->loop : NONE);
}

static json_t *side(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;
	const struct relay_settings *settings = &relay->settings;

	return relay_follows_loop(settings) ? json_text(loop_action_names[settings->side])
	                                    : json_null();
}

static json_t *run(const struct entry_ref *at)
{
	const struct relay_state *relay = at->state;

	return json_seconds(relay->settings.mode == RELAY_STAGE ? relay->run_us : NEVER);
}

static const struct status_field fields[] = {
	{ "on", FLAG(on), .metric = { "relay_on", "1 while the relay is told to be on." } },
	{ "mode", WORD(settings.mode, relay_mode_names) },
	{ "cause", WORD(cause, relay_cause_names) },
	{ "blocked_by", NAME(blocked_by, SECTION_INPUTS),
	  .metric = { "relay_blocked", "1 while an interlock keeps the relay off.", AS_PRESENT } },
	{ "test", FLAG(testing) },
	{ "latched", FLAG(latched),
	  .metric = { "relay_latched", "1 while an overfeed keeps the relay off." } },
	{ "latch", WORD_OR_NULL(latch, latch_names) },
	{ "override", WORD(settings.override, relay_override_names),
	  .metric = { "relay_override", "1 for the position of the Hand/Off/Auto switch.",
	              AS_STATE } },
	{ "duty", WORD(duty, duty_names) },
	{ "counted_s", counted,
	  .metric = { "relay_counted_seconds", "Time on that counts towards max_on." } },
	{ "max_on_s", max_on,
	  .metric = { "relay_max_on_seconds", "Its max_on; NaN without one." } },
	{ "day_s", day,
	  .metric = { "relay_day_seconds", "Time on that counts towards max_per_day." } },
	{ "max_per_day_s", max_per_day,
	  .metric = { "relay_max_per_day_seconds", "Its max_per_day; NaN without one." } },
	{ "run_s", run,
	  .metric = { "relay_run_seconds_total", "A stage's time on, which decides the lead.",
	              AS_OPTIONAL } },
	{ "switches", COUNT(switches), .metric = { "relay_switches_total", "Changes of state." } },
	{ "channel", NAME(settings.channel, SECTION_CHANNELS) },
	{ "loop", loop },
	{ "side", side },
	{ "source", WORD(settings.source, source_names) },
	{ "on_at", NUMBER(settings.on) },
	{ "off_at", NUMBER(settings.off) },
	{ "fault", TEXT_OR_NULL(hardware_fault),
	  .metric = { "relay_hardware_fault", "1 while its pin or module has failed.",
	              AS_PRESENT } },
	{ "fault_reason", WORD_OR_NULL(fault_reason, fault_reason_names),
	  .metric = { "relay_source_fault", "1 after a remote timeout, or without its temperature.",
	              AS_PRESENT } },
};

const struct status_table relay_status = { "relays", SECTION_RELAYS, state, FIELDS(fields) };
