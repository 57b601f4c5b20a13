/* The items of latches.conf. Each call adds one to the state, and is false if it is not valid. */
#pragma once

#include "aquad/store/state.h"
#include "state_fields.h"

bool read_retained_channel(const config_setting_t *item, struct state *state);
bool read_retained_relay(const config_setting_t *item, struct state *state);
bool read_retained_loop(const config_setting_t *item, struct state *state);

/* Format 1 kept only the names of latched relays. */
bool read_latched_name(const config_setting_t *item, struct state *state);
