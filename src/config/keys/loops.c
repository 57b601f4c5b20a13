#include "keys.h"

static const char *const on_hold_names[] = { "auto", "freeze", "off", NULL };
static const char *const on_fault_names[] = { "hold", NULL };

#define ENTRY struct conf_loop
#define PERCENT(member) NUMBER(member, -100, 100), .unit = "%"
#define GAIN(member) NUMBER(member, 0, 1000000)
#define TIME(member) DURATION(member, 0, DAY), .fallback = "0s"

static const struct setting_info keys[] = {
	{ "label", TEXT(core.label, text_codec),
	  .help = "Words of your own for it, on the panel and in Home Assistant." },
	{ "channel", NAME(core.channel, SECTION_CHANNELS), .required = true,
	  .help = "The channel whose reading the loop holds." },
	{ "set_point", READING(core.set_point), .required = true,
	  .help = "The reading to hold, in the channel's unit." },
	{ "action", WORD(core.action, loop_action_names), .required = true,
	  .help = "What more output does to the reading: \"raise\" for a blower or caustic, "
	          "\"lower\" for acid. \"both\" gives -100 to 100 %, and lowers below 0." },
	{ "gain", GAIN(core.gain), .required = true,
	  .help = "Percent of output for each unit of error. A tuning test finds it, with "
	          "integral and derivative." },
	{ "lower_gain", GAIN(core.lower_gain),
	  .help = "With action \"both\": the gain of the side that lowers. Left out: gain." },
	{ "integral", TIME(core.integral_us),
	  .help = "The time in which a steady error adds as much output again as the gain gave "
	          "it. 0 for none, which leaves the reading short of the set point." },
	{ "derivative", TIME(core.derivative_us),
	  .help = "How far ahead the loop looks along the reading's slope. 0 for none." },
	{ "filter", TIME(core.filter_us),
	  .help = "The time constant that smooths the reading for this loop alone. 0 for none." },
	{ "min", PERCENT(core.min),
	  .help = "The least output in control. Left out: 0, or -100 with action \"both\"." },
	{ "max", PERCENT(core.max), .fallback = "100", .help = "The most output." },
	{ "slew", NUMBER(core.slew, 0, 10000), .unit = "%/s", .fallback = "0",
	  .help = "The fastest that the output moves in control. 0 sets no limit." },
	{ "neutral_zone", NUMBER(core.neutral_zone, 0, 1000000), .fallback = "0",
	  .help = "A reading this close to the set point, on either side, counts as no error." },
	{ "mode", WORD(core.mode, loop_mode_names), .fallback = "auto",
	  .help = "In \"manual\" the output is fixed. Dosing still yields to holds and faults." },
	{ "manual", PERCENT(core.manual),
	  .help = "The output in manual. Left out: the output that the loop had." },
	{ "on_fault", PERCENT(core.on_fault), .choices = on_fault_names,
	  .help = "The output while the channel has a fault or is starting: a percentage, or "
	          "\"hold\". Left out: max for an aerator, and 0 for the rest. An aerator's analog "
	          "output also has this level while aquad is down." },
	{ "on_hold", WORD(core.on_hold, on_hold_names), .fallback = "auto",
	  .help = "The output while the channel is held by hand or for calibration. With \"auto\", "
	          "dosing goes off and the rest freezes." },
	{ "dosing", WORD(core.dosing, dosing_names), .fallback = "auto",
	  .help = "Whether too much of it does harm. With \"auto\", every loop doses but one that "
	          "raises DO." },
	{ "response_time", DURATION(core.response_time_us, 0, 7 * DAY), .fallback = "30min",
	  .help = "Warn when the loop has been at its limit for this long and the reading has not "
	          "moved the right way. 0 never does." },
};

const struct section_table loop_table = {
	.info = { "loops", "PID loops, which drive outputs and pulse and stage relays." },
	.noun = "loop",
	ROWS(keys),
	NAMED(loops, loop_count),
};
