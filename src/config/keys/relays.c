#include "keys.h"

const char *const reading_source_names[] = { "primary", "temperature", NULL };
static const char *const on_fault_names[] = { "off", "on", "hold", NULL };
static const char *const on_stop_names[] = { "off", "on", NULL };
const char *const dosing_names[] = { "auto", "false", "true", NULL };
const char *const loop_side_names[] = { "raise", "lower", NULL };
static const char *const on_hold_names[] = { "auto", "freeze", "off", "on", NULL };

#define ENTRY struct conf_relay
#define TIMER(member) DURATION(member, 0, 7 * DAY), .fallback = "0s"

static bool follows_loop(const struct conf_entry *entry)
{
	return relay_follows_loop(&((const ENTRY *)entry)->core);
}

static const struct setting_info keys[] = {
	{ "mode", WORD(core.mode, relay_mode_names), .required = true,
	  .help = "\"low\" is on below the set point and \"high\" above it; \"alarm\" is energised "
	          "while all is well, and \"horn\" while a critical alarm waits to be "
	          "acknowledged; \"clean\" follows a cleaning program, and \"remote\" a Modbus "
	          "client; \"pulse\" is on for a loop's share of each period, and \"stage\" is one "
	          "of a loop's lead and lag machines; \"off\" is unused." },
	{ "channel", NAME(core.channel, SECTION_CHANNELS),
	  .help = "The channel that the set points apply to. With on and off, an alarm relay also "
	          "drops when its reading is low." },
	{ "source", WORD(core.source, reading_source_names), .fallback = "primary",
	  .help = "Which of the channel's readings is compared." },
	{ "on", READING(core.on),
	  .help = "The reading past which the relay switches on, in the channel's unit or °C." },
	{ "off", READING(core.off),
	  .help = "The reading past which it switches off again: at or above on for \"low\", at or "
	          "below it for \"high\"." },
	{ "channels", NAMES(core.channels, names_codec, SECTION_CHANNELS),
	  .help = "The channels that an alarm or horn relay watches. Left out: every enabled "
	          "one." },
	{ "loop", NAME(core.loop, SECTION_LOOPS),
	  .help = "The loop that a pulse or stage relay follows." },
	{ "side", WORD(core.side, loop_side_names),
	  .help = "With a loop whose action is \"both\": what this relay does to the reading. "
	          "Other loops have only one side." },
	{ "period", DURATION(core.period_us, 0.1, HOUR), .fallback = "20s",
	  .help = "A pulse relay gives one pulse in this time, as long as the loop's output "
	          "asks. A pulse shorter than min_on is saved up for a later period." },
	{ "on_fault", WORD(core.on_fault, on_fault_names), .fallback = "off",
	  .follows_loop = follows_loop,
	  .help = "The state while the channel has a fault, or after remote_timeout. Left out "
	          "on a pulse or stage relay: it follows its loop's on_fault." },
	{ "on_stop", WORD(core.on_stop, on_stop_names), .fallback = "off",
	  .help = "The state while aquad is down, and while the channel is starting or disabled. "
	          "Some boards drop a pin when its owner exits, so \"on\" also needs fail-safe "
	          "wiring." },
	{ "on_hold", WORD(core.on_hold, on_hold_names), .fallback = "auto",
	  .help = "The state while the channel is held by hand or for calibration. With \"auto\", "
	          "dosing goes off and the rest freezes." },
	{ "dosing", WORD(core.dosing, dosing_names), .fallback = "auto",
	  .help = "Whether too much of it does harm. With \"auto\", a low or high relay on pH, ORP "
	          "or an \"other\" measure doses, and a pulse or stage relay is as its loop." },
	{ "override", WORD(core.override, relay_override_names), .fallback = "auto",
	  .help = "The Hand/Off/Auto switch. Latches, interlocks and motor timers still apply. "
	          "\"on\" for "
	          "dosing needs max_on, and yields to holds and faults." },
	{ "requires", NAMES(core.interlocks, names_codec, SECTION_INPUTS),
	  .help = "Interlocks: the relay is off at once unless each of these inputs is on. They "
	          "beat its timers, Hand, on_fault and a test." },

	{ "on_delay", TIMER(core.on_delay_us),
	  .help = "How long the relay must be wanted on before it switches." },
	{ "off_delay", TIMER(core.off_delay_us),
	  .help = "How long it must be wanted off before it switches." },
	{ "min_on", TIMER(core.min_on_us), .help = "The shortest time on." },
	{ "min_off", TIMER(core.min_off_us),
	  .help = "The shortest time off, counted from a restart too." },
	{ "max_on", TIMER(core.max_on_us),
	  .help = "Overfeed: after this long on in all without reaching its off point, the relay "
	          "drops, raises the alarm and stays off until aquactl release. 0 sets no limit. "
	          "On a loop, the off point is the set point or its neutral zone." },
	{ "max_per_day", DURATION(core.max_per_day_us, 0, DAY), .fallback = "0s",
	  .help = "The most time on in any 24 hours, which latches as max_on does. 0 sets no "
	          "limit." },
	{ "remote_timeout", TIMER(core.remote_timeout_us),
	  .help = "A relay driven over Modbus goes to its on_fault state when it has not been "
	          "written for this long. 0 waits for ever." },
	{ "response_time", TIMER(core.response_time_us),
	  .help = "Warn when the relay has been on for this long and the reading has not moved the "
	          "right way. 0 never does." },
	{ "repeat", DURATION(core.repeat_us, 0, DAY), .fallback = "0s",
	  .help = "A horn sounds again for an alarm that is still active this long after it was "
	          "acknowledged. 0 never does." },

	{ "gpio", TEXT(gpio, text_codec), .file_only = true,
	  .help = "The pin, by name (\"GPIO17\") or as chip and offset (\"pinctrl-bcm2711:22\", "
	          "\"/dev/gpiochip0:23\"). With neither this nor module, the relay is computed and "
	          "served, and drives no hardware." },
	POINT_ROWS("relay"),
	{ "active_low", BOOLEAN(active_low), .fallback = "false",
	  .help = "The relay is energised while its pin is low." },
};

const struct section_table relay_table = {
	.info = { "relays", "Set-point, pulse, stage, alarm, horn, cleaning and remote relays." },
	.noun = "relay",
	ROWS(keys),
	NAMED(relays, relay_count),
};
