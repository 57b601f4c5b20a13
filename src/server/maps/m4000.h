/* The Model 4000's holding registers, as aquad's settings and commands. */
#pragma once

#include "insite.h"

/* The analog registers count a range in thousandths: the Model 4000's mV. */
#define M4000_FULL_SCALE 1000

#define M4000_FORMAT_COUNT 12

read_fn m4000_read_level, m4000_read_max, m4000_read_min, m4000_read_fail_mode, m4000_read_trim;
write_fn m4000_drive, m4000_set_max, m4000_set_min, m4000_set_fail_mode, m4000_set_trim;

read_fn m4000_read_jet, m4000_read_interval, m4000_read_recovery;
write_fn m4000_set_jet, m4000_set_interval, m4000_set_recovery;

read_fn m4000_read_dampening, m4000_read_mains;
write_fn m4000_set_dampening, m4000_set_mains;

read_fn m4000_read_relay_control, m4000_read_analog_control;
write_fn m4000_set_relay_control, m4000_set_analog_control, m4000_force_relay;

write_fn m4000_reference_or_zero, m4000_slope_or_span, m4000_snapshot, m4000_default;

read_fn m4000_read_address, m4000_read_format;
write_fn m4000_set_address, m4000_set_format;
