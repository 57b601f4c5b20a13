/* One target, with its own tracker, queue, file and thread, so that it delays no other. */
#pragma once

#include "aquad/base/text.h"
#include "host.h"

struct target;

/* Takes up its queue where the last run left it. */
struct target *target_new(struct host *host, const struct bridge_target *conf);

/* As tracker_take(), tracker_take_list() and tracker_end_own(). */
void target_take(struct target *target, json_t *alarm, bool by_person);
void target_take_list(struct target *target, const json_t *alarms);
void target_end_own(struct target *target, const json_t *alarm);

/*
 * Nothing comes due before this, since what the last run knew may be out of date: call it once
 * aquad has answered, or is known to be silent.
 */
void target_start_timers(struct target *target);

/* Adds what is wrong, for the service's status. */
void target_add_trouble(const struct target *target, struct text *line);

/* Once the host is stopping. */
void target_stop(struct target *target);

/* Once the host has no jobs left. */
void target_free(struct target *target);
