/* The words of config files, JSON and the log. Released words never change. */
#include "aquad/core/analyzer.h"

const char *const measure_names[] = { "unknown", "do",          "tss",   "ph",
	                              "orp",     "temperature", "other", NULL };

const char *const status_names[] = {
	"ok",           "starting",
	"disabled",     "not_responding",
	"sensor_error", "ambient_light",
	"needs_zero",   "bad_zero",
	"needs_codes",  NULL,
};

const char *const signal_names[] = {
	"none",     "do_mg_l",   "do_saturation", "ph",    "ph_mv", "orp_mv",
	"tss_mg_l", "tss_light", "temperature",   "other", NULL,
};

const char *const thermometer_names[] = {
	"none", "celsius", "pt100", "pt1000", "ntc_10k", "ntc_2252", NULL,
};

const char *const do_unit_names[] = { "ppm", "mg/L", "%sat", NULL };
const char *const source_names[] = { "primary", "temperature", "remote", "loop", NULL };
const char *const relay_mode_names[] = { "off",    "low",  "high",  "alarm", "clean",
	                                 "remote", "horn", "pulse", "stage", NULL };
const char *const output_range_names[] = { "4-20mA", "0-20mA", "20-4mA", "0-1V", NULL };
const char *const output_fallback_names[] = {
	"low", "high", "hold", "ne43-low", "ne43-high", NULL
};

const char *const health_names[] = {
	"good", "maintenance_required", "out_of_specification", "function_check", "failure", NULL,
};

const char *const hold_names[] = { "none", "cleaning", "manual", "calibration", NULL };
const char *const relay_cause_names[] = {
	"test",  "overfeed", "interlock", "override", "hold", "stop",
	"fault", "alarm",    "timer",     "mode",     NULL,
};
const char *const relay_override_names[] = { "auto", "on", "off", NULL };
const char *const duty_names[] = { "other", "aerator", "dosing", "unknown", NULL };
const char *const pick_names[] = { "median", "mean", "lowest", "highest", NULL };
const char *const loop_action_names[] = { "raise", "lower", "both", NULL };
const char *const loop_mode_names[] = { "auto", "manual", NULL };
const char *const loop_cause_names[] = {
	"mode", "manual",   "tune",      "hold",     "stop",     "fault",
	"test", "overfeed", "interlock", "override", "hardware", NULL,
};
const char *const loop_limit_names[] = { "none", "min", "max", NULL };
const char *const latch_names[] = { "none", "max_on", "max_per_day", "state", NULL };
const char *const fault_reason_names[] = { "none", "remote_timeout", "no_temperature", NULL };
const char *const cleaning_phase_names[] = { "idle", "jet", "recovery", NULL };

const char *const alarm_kind_names[] = {
	"limit",   "low",    "blocked",     "overfeed",    "fault",   "hold",
	"state",   "config", "unreachable", "no_response", "restart", "maintenance",
	"storage", "port",   "override",    "disagree",    NULL,
};
const char *const alarm_about_names[] = {
	"aquad", "channel", "relay",  "output", "bus", "port",
	"limit", "input",   "module", "loop",   NULL,
};
const char *const alarm_change_names[] = {
	"raised", "cleared", "acknowledged", "shelved", "unshelved", NULL,
};
const char *const alarm_severity_names[] = { "none", "warning", "critical", NULL };
const char *const alarm_memory_names[] = { "nothing", "listed", "active", NULL };
const char *const side_names[] = { "none", "low", "high", NULL };
const char *const excursion_phase_names[] = { "past", "deadband", "unseen", "back", NULL };
const char *const delay_phase_names[] = { "idle", "running", "paused", NULL };

const char *const procedure_names[] = {
	"reference",    "slope",     "air",   "zero",   "snapshot", "span",
	"default-span", "one-point", "point", "finish", "offset",   "field",
	"adjust",       "default",   "undo",  NULL,
};

const char *const event_kind_names[] = {
	"fault",    "recovery", "sensor",      "hold",    "relay",   "overfeed", "cleaning",
	"hardware", "reminder", "calibration", "setting", "command", "storage",  "alarm",
	"start",    "stop",     "input",       "loop",    NULL,
};

_Static_assert(ARRAY_SIZE(status_names) == STATUS_COUNT + 1, "a name for each status");
_Static_assert(ARRAY_SIZE(alarm_kind_names) == ALARM_KIND_COUNT + 1, "a name for each alarm");
_Static_assert(ARRAY_SIZE(procedure_names) == PROCEDURE_COUNT + 1, "a name for each procedure");
_Static_assert(ARRAY_SIZE(event_kind_names) == EVENT_KIND_COUNT + 1, "a name for each event");
