/*
 * hw/ carries the analyzer's decisions to the hardware.
 * Relay pins and DACs. Hardware that is missing or fails is a named fault, and is retried.
 */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"

struct hw;

/*
 * Claims nothing yet. `wake` is called from the loop when a DAC has answered, and must lead to
 * hw_apply(). NULL when out of memory.
 */
struct hw *hw_new(sd_event *event_loop, void (*wake)(void *userdata), void *userdata);

/* Leaves relays in their on_stop state and outputs at their fault level, then lets go of them. */
void hw_free(struct hw *hw);

/* Reports what the DACs present cannot do, such as a fault level out of reach. Drives nothing. */
void hw_check(const struct conf *conf, struct report *report);

/*
 * Keeps no pointer to `conf`. A pin or DAC that stays in use does not move; one that falls out of
 * use is left as by hw_free(). New ones are claimed by the next hw_apply(), at their wanted level.
 */
int hw_configure(struct hw *hw, const struct conf *conf);

/*
 * Drives whatever changed, and tells the analyzer of faults. Returns when to call again: `now_us`
 * when a fault came or went, since the alarm must follow; NEVER with no hardware; or else the time
 * of the next round, which retries what failed and drives the rest again.
 */
int64_t hw_apply(struct hw *hw, struct analyzer *analyzer, int64_t now_us);

/* The file in state_dir that lets --safe-outputs work whatever has become of the config file. */
#define HW_RECORD_NAME "safe-outputs.conf"

/* Adds that file's content: each pin and DAC in use, with its level while aquad is down. */
void hw_record(const struct conf *conf, struct text *text);

/*
 * Sets the stop levels of everything in `conf` (NULL when it is broken), and of whatever else the
 * record in `state_dir` names. Logs each failure and goes on; returns 0 or a negative errno.
 */
int hw_make_safe(const struct conf *conf, const char *state_dir);
