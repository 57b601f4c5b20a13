/* What the native map reads and writes of a loop. */
#pragma once

#include "maps.h"

read_fn native_loop_count, native_set_point, native_loop_mode, native_loop_cause;
read_fn native_loop_output, native_loop_reading, native_loop_limit, native_manual;
write_fn native_set_set_point, native_set_loop_mode, native_set_manual;
