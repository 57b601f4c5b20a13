/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * What the analyzer shows of itself. Everything here is read-only outside the core.
 */
#pragma once

#include "aquad/core/calibration.h"
#include "aquad/core/settings.h"

/* NAMUR NE107. */
enum health {
	HEALTH_GOOD,
	HEALTH_MAINTENANCE_REQUIRED,
	HEALTH_OUT_OF_SPECIFICATION,
	HEALTH_FUNCTION_CHECK,
	HEALTH_FAILURE
};

enum hold { HOLD_NONE, HOLD_CLEANING, HOLD_MANUAL, HOLD_CALIBRATION };

/* NaN where there is none. */
struct reading {
	double value;      /* in the channel's unit: what people, set points and scales use */
	double base;       /* the same in mg/L, pH, mV or °C, whatever the unit */
	double saturation; /* DO, percent */
	double temperature_c;
};

struct channel_state {
	struct channel_settings settings;
	enum measure measure; /* from the settings, or else the sensor */
	enum status status;
	char detail[DETAIL_SIZE];
	char warning[DETAIL_SIZE]; /* why the sensor, which works, needs maintenance; or empty */
	enum health health;
	bool warming_up; /* out of specification only for its first 15 minutes */
	enum hold hold;
	int64_t hold_ends_us; /* NEVER unless held by hand or for calibration */
	bool held_too_long;
	bool hold_ran_out;   /* a calibration hold, and nobody has released the channel since */
	enum hold hidden_by; /* the hold that `reading` is older than: it ends with a live sample */
	bool faulted_in_hold; /* starting, only because a hold keeps the recovered sensor's samples
	                         out */
	bool lifted;          /* the probe is known to be in a bucket or in the air */
	bool may_read_bucket; /* from `hold_ran_out` until the first sample after the release */
	bool misses_a_tank;   /* a vote reads its other tanks, and has no value for this one */
	uint32_t probe_channels; /* a bit for each channel of the same probe, this one too */
	uint32_t made_of;        /* of a vote: a bit for each source, and for each of theirs */
	uint32_t voters;         /* of a vote: a bit for each source that counts now */
	struct reading reading;  /* the last good one: in a fault it stays, and `status` tells */
	struct reading live;     /* from the last sample: neither dampened nor held */
	struct sample sample;    /* the last one; model and serial outlast an outage */
	int64_t sampled_us;      /* NEVER before the first */
	struct constants constants;
	int64_t calibrated_wall_s;
	bool calibration_due;
	bool calibration_lost;     /* it has factory values, and the stored ones were lost */
	bool has_limit;            /* on its reading, and not only on its temperature */
	enum alarm_severity alarm; /* of the worst active one that bears on it */
	bool unacknowledged;       /* any alarm that bears on it, and is not shelved */
};

struct input_state {
	struct input_settings settings;
	bool known; /* it has been read, and has not failed since; else it is off */
	bool on;    /* debounced */
	char hardware_fault[DETAIL_SIZE]; /* empty while all is well */
};

/* Why a relay or an output is in its fault state, when no channel's status tells. */
enum fault_reason { FAULT_REASON_NONE, FAULT_REASON_REMOTE_TIMEOUT, FAULT_REASON_NO_TEMPERATURE };

/* What decided a relay, strongest first; but no test turns a relay on against an interlock. */
enum relay_cause {
	CAUSE_TEST,
	CAUSE_OVERFEED,
	CAUSE_INTERLOCK,
	CAUSE_OVERRIDE,
	CAUSE_HOLD,
	CAUSE_STOP,
	CAUSE_FAULT,
	CAUSE_ALARM,
	CAUSE_TIMER,
	CAUSE_MODE,
};

/* Why a relay is latched. LATCH_STATE: its time on could not be stored, or was lost. */
enum latch { LATCH_NONE, LATCH_MAX_ON, LATCH_MAX_PER_DAY, LATCH_STATE };

struct relay_state {
	struct relay_settings settings;
	bool on;
	enum relay_cause cause;
	enum fault_reason fault_reason;
	int blocked_by; /* the first of its interlocks that keeps it off; or NONE */
	bool testing;   /* even while an interlock overrules the test */
	enum duty duty;
	bool latched;
	enum latch latch;
	int64_t counted_us;               /* time on toward max_on */
	int64_t day_us;                   /* and toward max_per_day, if that is set */
	int64_t run_us;                   /* a stage's time on in all, which decides the lead */
	uint32_t switches;                /* since aquad started */
	char hardware_fault[DETAIL_SIZE]; /* empty while all is well */
};

/* What decided a loop's output; or, from LOOP_CAUSE_TEST on, what keeps it from the water. */
enum loop_cause {
	LOOP_CAUSE_MODE, /* it is in control */
	LOOP_CAUSE_MANUAL,
	LOOP_CAUSE_TUNE,
	LOOP_CAUSE_HOLD,
	LOOP_CAUSE_STOP, /* its channel is starting or disabled */
	LOOP_CAUSE_FAULT,
	LOOP_CAUSE_TEST,
	LOOP_CAUSE_OVERFEED,
	LOOP_CAUSE_INTERLOCK,
	LOOP_CAUSE_OVERRIDE,
	LOOP_CAUSE_HARDWARE,
};

enum loop_limit { LOOP_LIMIT_NONE, LOOP_LIMIT_MIN, LOOP_LIMIT_MAX };

struct loop_state {
	struct loop_settings settings;
	double value;    /* its channel's reading; NaN unless that is ok */
	double output;   /* percent */
	double integral; /* the integral's part of that */
	enum loop_cause cause;
	enum loop_limit limit; /* that it is at, while in control */
	enum duty duty;
};

enum cleaning_phase { CLEANING_IDLE, CLEANING_JET, CLEANING_RECOVERY };

struct cleaning_state {
	struct cleaning_settings settings;
	enum cleaning_phase phase;
	int step;
	bool waiting;    /* a cycle is owed, and starts once the channels have been live */
	int64_t next_us; /* the next scheduled cycle, or NEVER */
	uint32_t cycles;
};

struct output_state {
	struct output_settings settings;
	double value;   /* mA or V */
	double trimmed; /* what the DAC is asked for */
	bool faulted;   /* at its fault level */
	enum fault_reason fault_reason;
	bool testing;
	char hardware_fault[DETAIL_SIZE];
};

extern const char *const health_names[];
extern const char *const hold_names[];
extern const char *const relay_cause_names[];
extern const char *const loop_cause_names[];
extern const char *const loop_limit_names[];
extern const char *const latch_names[];
extern const char *const fault_reason_names[];
extern const char *const cleaning_phase_names[];

/* "ppm", "mg/L", "%sat", "pH", "mV", "°C" or `unit_label`; empty while the measure is unknown. */
const char *channel_unit(const struct channel_state *channel);

/* How many decimals people see of `value` on this channel. */
int channel_decimals(const struct channel_state *channel, double value);

/* Whether water can be on either side of `value`. True while the measure is unknown. */
bool channel_can_cross(const struct channel_state *channel, double value);

/*
 * How many mg/L of oxygen one unit of a DO channel is at this temperature; NaN if that is needed.
 */
double channel_mg_l_per_unit(const struct channel_settings *settings, double temperature_c);

/* The temperature that `lender`, which may be NULL, has for the channel now; or NaN. */
double channel_borrowed_celsius(const struct channel_state *channel,
                                const struct channel_state *lender);

/* "mA" or "V" */
const char *output_unit(enum output_range range);

/* The electrical ends of a range, the lower first even for 20-4 mA. */
double output_floor(enum output_range range);
double output_ceiling(enum output_range range);

/* `value` with the output's trims applied. */
double output_trimmed(const struct output_settings *settings, double value);

/* The untrimmed fault level, with "hold" as "low": the level while aquad is down. */
double output_stop_level(const struct output_settings *settings);
