/* The core's own share of what follows from a loop's settings. */
#pragma once

#include "aquad/core/settings.h"

/* ACTION_RAISE and ACTION_LOWER. */
#define LOOP_SIDES 2

enum duty loop_relay_duty(const struct relay_settings *settings, enum measure measure);

/* To `min` and `max`. */
double loop_clamp(const struct loop_settings *settings, double output);

/* The side that gives this output. */
enum loop_action loop_side_of(const struct loop_settings *settings, double output);

/* `on_fault`, with its default in place of "hold". */
double loop_fault_level(const struct loop_settings *settings, enum duty duty);

/* What one side gives while aquad is down: nothing, unless it aerates. */
double loop_stop_percent(const struct loop_settings *settings, enum loop_action side,
                         enum duty duty);
