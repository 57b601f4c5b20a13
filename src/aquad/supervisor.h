/* What systemd is told. None of it waits for systemd, and outside it these do nothing. */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/core/analyzer.h"

/* Comes first. It also feeds the watchdog for as long as the loop runs. */
int supervisor_start(sd_event *event_loop);

/* Before the exit: waits until all has been told, unless systemd has stalled. */
void supervisor_flush(void);

void supervisor_reloading(void);
void supervisor_ready(void);
void supervisor_stopping(void);

/* After each step: the line that "systemctl status" shows, with the worst alarm. */
void supervisor_status(const struct analyzer *analyzer, bool has_news);
