/*
 * hw/ carries the analyzer's decisions to the hardware, and reads its switches.
 * Pins, DACs and modules. Hardware that is missing or fails is a named fault, and is retried.
 */
#pragma once

#include <systemd/sd-event.h>

#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"
#include "aquad/fieldbus/buses.h"

struct hw;

/*
 * Claims nothing yet. `wake` is called from the loop when a DAC or a module has answered, or a pin
 * has moved, and must lead to hw_read_inputs() and hw_apply(). NULL when out of memory.
 */
struct hw *hw_new(sd_event *event_loop, struct buses *buses, void (*wake)(void *userdata),
                  void *userdata);

/*
 * Leaves relays in their on_stop state, then outputs at their fault level, and lets go of them.
 * It waits 2.5 s at most for DACs, and 5 s for modules, whose buses are of no use afterwards. The
 * thread of a stuck DAC is left to end with the process.
 */
void hw_free(struct hw *hw);

/*
 * Warns of what the pins and DACs present cannot do, such as a fault level out of reach. It drives
 * nothing, but may block: it is for --check, and not for the loop.
 */
void hw_check(const struct conf *conf, struct report *report);

/* Reports as an error each setting that would take a working DAC out of its range. No I/O. */
void hw_check_change(const struct hw *hw, const struct conf *conf, struct report *report);

/*
 * After buses_configure(). Keeps no pointer to `conf`, and takes effect at the next hw_apply(). An
 * output that stays in use does not move; one that falls out of use is left as by hw_free(); a new
 * one is claimed at its wanted level.
 */
int hw_configure(struct hw *hw, const struct conf *conf);

/* Tells the analyzer of its inputs, ahead of a step. Returns when to call again. */
int64_t hw_read_inputs(struct hw *hw, struct analyzer *analyzer, int64_t now_us);

/*
 * Drives whatever changed, pins first, and tells the analyzer of faults. It never waits for a DAC:
 * one that is busy gets the newest level when it has answered, and is a fault after 2 s.
 * Returns when to call again: `now_us` when a fault came or went, since the alarm must follow;
 * NEVER with no hardware; or else the next round, which retries what failed and drives the rest
 * again.
 */
int64_t hw_apply(struct hw *hw, struct analyzer *analyzer, int64_t now_us);

/* The file in state_dir that lets --safe-outputs work whatever has become of the config file. */
#define HW_RECORD_NAME "safe-outputs.conf"

/*
 * Adds that file's content: each output in use, with its level while aquad is down. `analyzer`
 * runs `conf` and knows what its sensors measure, on which a loop's level depends; or is NULL.
 */
void hw_record(const struct conf *conf, const struct analyzer *analyzer, struct text *text);

/*
 * Sets the stop levels of everything in `conf` (NULL when it is broken), and of whatever else the
 * record in `state_dir` names. Logs each failure and goes on, and waits no longer than
 * hw_free() does. Returns 0 or a negative errno.
 */
int hw_make_safe(const struct conf *conf, const char *state_dir);
