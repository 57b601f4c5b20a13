/* An alarm as an item of a state file, both ways. */
#pragma once

#include "aquad/store/state.h"
#include "state_fields.h"

/* Its times are written as counted from `now_us`. */
void add_stored_alarm(struct text *text, const struct alarm *alarm, int64_t now_us);

bool read_stored_alarm(const config_setting_t *item, struct state *state);
