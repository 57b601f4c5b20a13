/* The troubles of the daemon's services, as warnings. Only from the analyzer's `find_troubles`. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"
#include "aquad/modbus/monitor.h"

/* `notice` is a service's own sentence. */
void troubles_of_service(struct analyzer *analyzer, enum alarm_kind kind, const char *subject,
                         const char *notice);

void troubles_of_lines(struct analyzer *analyzer, const struct conf *conf,
                       const struct monitor *monitor);
