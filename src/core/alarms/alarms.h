/* The alarms' part in the analyzer's life. */
#pragma once

#include "../plant.h"

/* After channels, relays and outputs, and before alarm and horn relays. Returns when to run again.
 */
int64_t alarms_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s);

/* After a new config: each alarm goes with its equipment, under whatever name. */
void alarms_follow_plant(struct analyzer *analyzer);

/*
 * Whether the channel's probe has an alarm that is to be stored. Its channels share their wiring,
 * so a start must know them all to tell which one was renamed.
 */
bool alarms_mention(const struct alarm_list *list, const struct channel_state *channel);

/* The same for a relay or a loop. */
bool alarms_name(const struct alarm_list *list, enum alarm_about about, const char *subject);

/* Each returns 0 or -ENOMEM. `shift_us` moves the times of `retained` onto this clock. */
int alarms_retain(struct alarm_list *list, struct retained *retained);
int alarms_recall(struct alarm_list *list, const struct retained *retained, int64_t shift_us,
                  int64_t now_us, int64_t wall_s);
