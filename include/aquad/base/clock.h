/*
 * base/ wraps the operating system, and has the text helpers that everything uses.
 * The two clocks, and one-shot timers on the monotonic one.
 */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/core/common.h"

/* The monotonic clock, which times everything and never goes back. */
int64_t clock_now_us(void);

/* The date, which may jump: for labels only. */
int64_t clock_wall_us(void);

/* A timer accurate to the microsecond, not yet armed. */
int timer_new(sd_event *event_loop, sd_event_time_handler_t handler, void *userdata,
              sd_event_source **timer);

/* NEVER disarms it. */
void timer_arm(sd_event_source *timer, int64_t at_us);
