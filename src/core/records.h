/* Between channels, relays and loops, and what is retained of them. */
#pragma once

#include "channel.h"
#include "loop.h"
#include "relay.h"

/*
 * Each adds a record, unless there is nothing to retain. An alarm needs one to find its subject
 * under a new name. Returns 0 or -ENOMEM.
 */
int record_channel(struct retained *retained, const struct channel *channel, bool has_alarm);
int record_relay(struct retained *retained, struct relay *relay, bool has_alarm,
                 enum retain_moment moment, int64_t now_us);
int record_loop(struct retained *retained, struct loop *loop, const char *wiring, bool has_alarm,
                int64_t now_us);

void recall_channel(struct channel *channel, const struct retained_channel *record);
void recall_relay(struct relay *relay, const struct retained_relay *record, int64_t now_us);
void recall_loop(struct loop *loop, const struct retained_loop *record, const char *wiring);

/* Adds all but the alarms of `from`, with each time moved on by `shift_us`. Returns 0 or -ENOMEM.
 */
int records_copy(struct retained *to, const struct retained *from, int64_t shift_us);

/* Whether any of them would be misread after the date has been set. */
bool records_depend_on_the_date(const struct retained *retained);
