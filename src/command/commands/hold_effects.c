#include "hold_effects.h"

#include "../status/interlock.h"

enum effect { RUNS, STOPS, STAYS_OFF, EFFECT_COUNT };

static const char *const keys[EFFECT_COUNT] = { "running", "stopped", "off" };
static const char *const words[EFFECT_COUNT] = { "runs on", "stops", "stays off" };

struct account {
	const struct analyzer *analyzer;
	uint32_t channels; /* those of the probe, and the votes that they have a part in */
	struct at_work before, after;
	json_t *fields;
	struct text *message;
};

static bool hold_keeps_off(const struct analyzer *analyzer, const struct relay_state *relay)
{
	enum on_hold on_hold = relay->settings.on_hold;
	enum hold hold = analyzer_channel(analyzer, relay->settings.channel)->hold;

	return (hold == HOLD_MANUAL || hold == HOLD_CALIBRATION) &&
	       (on_hold == ON_HOLD_OFF || (on_hold == ON_HOLD_AUTO && relay->duty == DUTY_DOSING));
}

static bool is_between_pulses(const struct analyzer *analyzer, const struct relay_state *relay)
{
	const struct relay_settings *settings = &relay->settings;

	if (settings->mode != RELAY_PULSE || settings->override == OVERRIDE_OFF || relay->latched ||
	    relay->blocked_by != NONE)
		return false;

	const struct loop_state *loop = analyzer_loop(analyzer, settings->loop);
	return loop_side_percent(&loop->settings, settings->side, loop->output) > 0 &&
	       !hold_keeps_off(analyzer, relay);
}

struct at_work at_work_now(const struct analyzer *analyzer)
{
	const struct loop_state *loop;
	const struct relay_state *relay;
	struct at_work at_work = { 0 };

	for (int i = 0; (loop = analyzer_loop(analyzer, i)); i++)
		at_work.loops |= (uint32_t)(loop->output != 0) << i;
	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++)
		at_work.relays |= (uint32_t)(relay->on || is_between_pulses(analyzer, relay)) << i;
	return at_work;
}

static uint32_t channels_touched(const struct analyzer *analyzer, int held)
{
	uint32_t probe = analyzer_channel(analyzer, held)->probe_channels, touched = probe;
	const struct channel_state *channel;

	for (int i = 0; (channel = analyzer_channel(analyzer, i)); i++)
		if (channel->made_of & probe)
			touched |= index_bit(i);
	return touched;
}

static enum effect list(const struct account *account, const char *name, bool was, bool is)
{
	enum effect effect = was ? STOPS : STAYS_OFF;

	if (is)
		effect = RUNS;
	json_array_append_new(json_object_get(account->fields, keys[effect]), json_text(name));
	return effect;
}

static void add_loop(const struct account *account, const struct loop_state *loop, int index)
{
	const char *name = loop->settings.name;
	enum effect effect = list(account, name, account->before.loops >> index & 1,
	                          account->after.loops >> index & 1);

	if (loop->cause == LOOP_CAUSE_MODE)
		text_add(
			account->message, " %s stays in control, on the other probes of %s.", name,
			analyzer_channel(account->analyzer, loop->settings.channel)->settings.name);
	else if (effect == RUNS)
		text_add(account->message, " %s runs on at %.0f %%.", name, loop->output);
	else
		text_add(account->message, " %s %s.", name, words[effect]);
}

static void add_relay(const struct account *account, const struct relay_state *relay, int index)
{
	const char *name = relay->settings.name;
	bool was = account->before.relays >> index & 1;
	enum effect effect = list(account, name, was, account->after.relays >> index & 1);

	if (!interlock_describe(account->analyzer, index, " ", account->message))
		text_add(account->message, " %s %s%s.", name,
		         effect == RUNS && !was ? "starts" : words[effect],
		         relay->cause == CAUSE_TIMER ? " until its timer is over" : "");
}

/* One on a loop is not frozen by itself, and does as its loop does. */
static void add_output(const struct account *account, const struct output_state *output)
{
	text_add(account->message, " %s %s at %.2f %s.", output->settings.name,
	         output->settings.source == SOURCE_LOOP ? "is" : "stays", output->value,
	         output_unit(output->settings.range));
}

static bool acts_on_reading(const struct relay_settings *settings)
{
	return relay_follows_loop(settings) ||
	       (relay_has_set_points(settings) && settings->mode != RELAY_ALARM);
}

void hold_effects_add(const struct analyzer *analyzer, int channel, struct at_work before,
                      json_t *fields, struct text *message)
{
	struct account account = {
		analyzer, channels_touched(analyzer, channel),
		before,   at_work_now(analyzer),
		fields,   message,
	};
	const struct loop_state *loop;
	const struct relay_state *relay;
	const struct output_state *output;

	for (int i = 0; i < EFFECT_COUNT; i++)
		json_object_set_new(fields, keys[i], json_array());
	for (int i = 0; (loop = analyzer_loop(analyzer, i)); i++)
		if (account.channels & index_bit(loop->settings.channel))
			add_loop(&account, loop, i);
	for (int i = 0; (relay = analyzer_relay(analyzer, i)); i++)
		if (acts_on_reading(&relay->settings) &&
		    (account.channels & index_bit(relay->settings.channel)))
			add_relay(&account, relay, i);
	for (int i = 0; (output = analyzer_output(analyzer, i)); i++)
		if (!output_is_remote(&output->settings) &&
		    (account.channels & index_bit(output->settings.channel)))
			add_output(&account, output);
}
