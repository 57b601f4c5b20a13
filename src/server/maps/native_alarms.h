/* The alarm rows of the native map. */
#pragma once

#include "maps.h"

read_fn native_critical_count, native_warning_count, native_unacknowledged_count,
	native_shelved_count;
write_fn native_acknowledge;

read_fn native_alarm, native_unacknowledged, native_has_limit;
