/* Every map, and the rows' functions that several of them share. */
#pragma once

#include "../map.h"

extern const struct register_map dca24_map;
extern const struct register_map m1000_map;
extern const struct register_map m4000_map;
extern const struct register_map m4000_maintenance_map;
extern const struct register_map t6046_map;
extern const struct register_map d700_map;
extern const struct register_map native_map;

/* NaN unless the channel's status is ok. */
double if_ok(const struct row_ref *at, double value);

read_fn read_value;
read_fn read_temperature;
read_fn read_relay;

/* Where the output stands in its range, from 0 to 1. */
double output_fraction(const struct output_state *output);

write_fn write_relay;
write_fn demand_clean;

/* The value is 0 to 1 of the range. */
write_fn drive_output;
