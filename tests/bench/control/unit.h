/* The core in simulated time, set up from config text as aquad is. */
#pragma once

#include "aquad/config/conf.h"
#include "aquad/tuner/tuner.h"

struct unit {
	struct analyzer *analyzer;
	struct conf conf;
	struct analyzer_settings settings;
	struct retained stored; /* saved as soon as the core asks */
	int64_t now_us, wake_us;
};

/* Each of these ends the program if it fails. */
struct unit *unit_new(void);
void unit_free(struct unit *unit);

/* The text has a bus named "line". It may be given again, as a reload. */
void unit_configure(struct unit *unit, const char *format, ...) PRINTF_LIKE(2, 3);

void unit_sample(struct unit *unit, int channel, enum signal signal, double value);
void unit_step(struct unit *unit);

/* A new core, which knows only what was stored. */
void unit_restart(struct unit *unit);

/* What aquactl does with a test that has ended. */
bool tune_by_run(const struct tuning_run *run, enum loop_action action, struct tuner_result *result,
                 struct refusal *why);

_Noreturn void give_up(const char *why);
