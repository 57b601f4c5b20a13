/* One round of the alarm list: findings and time move each alarm through its states. */
#pragma once

#include "list.h"

void round_begin(struct alarm_list *list, int64_t now_us, int64_t wall_s);

/* Returns the alarm, or NULL if there is none to speak of. */
struct alarm *round_report(struct alarm_list *list, const struct finding *finding);

/* Clears what was not reported, and tells `host` of each change. */
void round_end(struct alarm_list *list, const struct alarm_host *host);

/* Applies a change that a person asked for. */
void round_command(struct alarm_list *list, struct alarm_record *record, enum alarm_change change,
                   int64_t now_us);

/* Whether its delay is stored: a crash must not put off a long one. */
bool alarm_delay_lasts(const struct alarm *alarm);
