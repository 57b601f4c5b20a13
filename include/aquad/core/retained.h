/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * What belongs to the equipment, and must outlast the process: holds, latches, time on,
 * integrals and alarms.
 */
#pragma once

#include "aquad/core/alarm.h"
#include "aquad/core/state.h"

/* The entries of the config, and as many that have left it. */
#define MAX_RETAINED (2 * MAX_ENTRIES)

/* A day, and the quarter of an hour that has begun. */
#define DAY_SLOT_US (15 * US_PER_MIN)
#define DAY_SLOTS (24 * 4 + 1)

/* The holds that a person asked for. A time that has passed is no hold. */
struct holds {
	int64_t manual_until_us;
	int64_t calibration_until_us;
	bool awaits_release; /* a calibration hold has begun, and nobody has released it */
	bool ran_out;
};

struct time_on {
	int64_t counted_us;        /* since the off point, or a release */
	int64_t day_us[DAY_SLOTS]; /* the newest first */
	int64_t slot_ends_us;
};

struct retained_channel {
	char name[NAME_SIZE];
	char wiring[WIRING_SIZE];
	enum measure first_measure;
	struct holds holds;
	int64_t hidden_since_us; /* or NEVER */
};

struct retained_relay {
	char name[NAME_SIZE];
	char pin[PIN_SIZE];
	enum latch latch;
	struct time_on time_on;
	int64_t run_us; /* of a stage; else 0 */
};

struct retained_loop {
	char name[NAME_SIZE];
	char wiring[WIRING_SIZE]; /* of its channel */
	enum loop_action action;
	double integral; /* percent of output; in manual, the output itself */
	int64_t stored_us;
};

/* A zeroed one is empty. Its times are of a clock that showed `now_us` at the date `wall_s`. */
struct retained {
	int64_t now_us;
	int64_t wall_s;
	int channel_count;
	int relay_count;
	int alarm_count;
	struct retained_channel *channels;
	struct retained_relay *relays;
	struct alarm *alarms; /* the worst first */
	int loop_count;
	struct retained_loop *loops;
};

/* Each adds a copy at the end, and past its limit drops the first. Returns 0 or -ENOMEM. */
int retained_add_channel(struct retained *retained, const struct retained_channel *channel);
int retained_add_relay(struct retained *retained, const struct retained_relay *relay);
int retained_add_loop(struct retained *retained, const struct retained_loop *loop);
int retained_add_alarm(struct retained *retained, const struct alarm *alarm);

/* Frees the records, and leaves it empty. */
void retained_clear(struct retained *retained);

/* The time on in the last 24 hours. */
int64_t time_on_day_us(const struct time_on *time_on);
