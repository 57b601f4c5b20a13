/* Alarms and limits in the replies to `status` and `alarms`, and in followed events. */
#pragma once

#include "call.h"

/* Every listed alarm, the worst first. */
json_t *alarms_json(const struct call *call);

json_t *limits_json(const struct conf *conf, int channel);

json_t *event_json(const struct conf *conf, const struct feed_item *item);
