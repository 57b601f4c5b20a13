/* What the list of alarms asks of alarm and horn relays. */
#pragma once

#include "../relay.h"
#include "list.h"

/* Fills in the relay's input, and marks the alarms that sound. Returns when a horn repeats. */
int64_t annunciator_input(const struct alarm_list *list, const struct relay_settings *relay,
                          struct relay_input *input);
