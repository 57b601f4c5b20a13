/* The alarms' part in the analyzer's life. */
#pragma once

#include "../plant.h"

/* After channels, relays and outputs, and before alarm and horn relays. Returns when to run again.
 */
int64_t alarms_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s);

/* After a new config: each alarm goes with its equipment, under whatever name. */
void alarms_follow_plant(struct analyzer *analyzer);

/* Whether the channel of this name has an alarm that is to be stored. */
bool alarms_mention(const struct alarm_list *list, const char *channel);

/* Each returns 0 or -ENOMEM. `shift_us` moves the times of `retained` onto this clock. */
int alarms_retain(struct alarm_list *list, struct retained *retained);
int alarms_recall(struct alarm_list *list, const struct retained *retained, int64_t shift_us,
                  int64_t now_us, int64_t wall_s);
