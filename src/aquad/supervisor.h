/* What systemd is told. Outside systemd these do nothing. */
#pragma once

#include "aquad/core/analyzer.h"

void supervisor_reloading(void);
void supervisor_ready(void);
void supervisor_stopping(void);

/* The line that "systemctl status" shows: the first trouble, or that there is none. */
void supervisor_status(const struct analyzer *analyzer);
