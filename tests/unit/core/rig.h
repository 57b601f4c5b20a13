/* The core in simulated time, set up from config text, with channels "a" and "b". */
#pragma once

#include <math.h>

#include "../assertions.h"
#include "aquad/config/conf.h"
#include "aquad/core/analyzer.h"

#define RIG_CHANNELS 4
#define RIG_INPUTS 2

struct rig {
	struct analyzer *analyzer;
	struct conf conf;
	struct analyzer_settings settings;
	struct calibration_book book;
	int64_t now_us, wake_us, poll_us, wall_s;
	struct retained stored; /* saved as soon as the core asks */
	int saves;
	struct text log;
	struct refusal refusal;
	const char *more_channels; /* entries that follow a and b; or NULL */

	/* Sent once a second. All start as 5 mg/L of oxygen at 25 °C. */
	struct sample samples[RIG_CHANNELS];
	bool unplugged[RIG_CHANNELS];
	bool mute[RIG_CHANNELS];
	double drift_per_poll; /* of channel a's value */

	/* Read once a second too, so not before the first step. */
	struct rig_input {
		bool on, failing, mute;
	} inputs[RIG_INPUTS];
};

int rig_setup(void **state);
int rig_teardown(void **state);
#define RIG_TEST(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

/* `a` holds channel a's keys, and `rest` whole sections. It may be called again, as a reload. */
void rig_configure(struct rig *rig, const char *a, const char *rest);

/* Steps only for a poll or when the core has asked, so a missed wake-up shows. */
void rig_run(struct rig *rig, double seconds);
void rig_step(struct rig *rig);

/* A new core, on the same settings and on what was stored; `clean` saves first, as a stop does. */
void rig_restart(struct rig *rig, bool clean, double away_s);

/* Sets channel a's signal, and runs up to its next poll. */
void rig_feed(struct rig *rig, double value);
void rig_signal(struct rig *rig, enum signal signal, double value);

/* An edge: the input is read at once. */
void rig_switch(struct rig *rig, int input, bool on);

/* Takes a step on channel a to its end, and stores it. Returns the refusal, or "". */
const char *rig_calibrate(struct rig *rig, enum procedure procedure, double value);
const char *rig_calibrate_step(struct rig *rig, struct calibration_step step);

/* Ends channel a's hold, and runs up to its next poll. */
void rig_release(struct rig *rig);

const struct channel_state *rig_a(const struct rig *rig);
bool rig_on(const struct rig *rig, int relay);
const struct relay_state *rig_relay(const struct rig *rig, int relay);

/* Runs, and returns for how many seconds of that the relay was on. */
double rig_time_on(struct rig *rig, int relay, double seconds);

int rig_logged(const struct rig *rig, const char *part);

void assert_says(const char *text, const char *part);

/* Relay 0 is a caustic pump or a blower on channel a, and relay 1 the alarm. */
#define RIG_RELAY(name, keys)                                                                      \
	"relays = { " name " = { mode = \"low\"; channel = \"a\"; " keys                           \
	" }; alarm = { mode = \"alarm\"; }; };"
#define PUMP(keys) RIG_RELAY("pump", "on = 6.5; off = 7; " keys)
#define BLOWER(keys) RIG_RELAY("blower", "on = 1.5; off = 2.5; " keys)
