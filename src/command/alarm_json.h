/* Alarms and limits in the replies to `status` and `alarms`. */
#pragma once

#include "call.h"

/* Every listed alarm, the worst first. */
json_t *alarms_json(const struct call *call);

json_t *limits_json(const struct conf *conf, int channel);
