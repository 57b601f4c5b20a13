/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * The analyzer is handed samples, commands and the time. An entry's index must exist, unless a call
 * says otherwise.
 *
 * Inputs only take note. analyzer_step() then decides relays and outputs, and says when it must
 * run again. The time given never goes back.
 */
#pragma once

#include "aquad/core/state.h"

#define TEST_LIMIT_US (5 * US_PER_MIN)
#define BUCKET_HOLD_US (30 * US_PER_MIN)
#define HOLD_ALARM_US US_PER_HOUR

enum event_kind {
	EVENT_FAULT,
	EVENT_RECOVERY,
	EVENT_SENSOR,
	EVENT_HOLD,
	EVENT_RELAY,
	EVENT_OVERFEED,
	EVENT_CLEANING,
	EVENT_HARDWARE,
	EVENT_REMINDER,
	EVENT_CALIBRATION,
	EVENT_SETTING,
	EVENT_COMMAND,
	EVENT_STORAGE,
	EVENT_KIND_COUNT
};

extern const char *const event_kind_names[];

/* Told of each change of state once. A subject that flaps is summed up once a minute. */
typedef void event_fn(enum event_kind kind, const char *subject, const char *text, void *userdata);

struct analyzer;

/* It has no entries yet. Only analyzer_step() calls `on_event`. NULL when out of memory. */
struct analyzer *analyzer_new(event_fn *on_event, void *userdata);

/* Takes NULL. */
void analyzer_free(struct analyzer *analyzer);

/* Entries are matched by name, and keep their state and timers. Returns 0 or -ENOMEM. */
int analyzer_configure(struct analyzer *analyzer, const struct analyzer_settings *settings,
                       int64_t now_us);

/* `wall_s` dates calibration reminders, and times nothing. Returns when to call again. */
int64_t analyzer_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s);

/* State. */

/* A pointer lasts until the next analyzer_configure(). NULL for NONE, and past the last entry. */
const struct channel_state *analyzer_channel(const struct analyzer *analyzer, int index);
const struct relay_state *analyzer_relay(const struct analyzer *analyzer, int index);
const struct cleaning_state *analyzer_cleaning(const struct analyzer *analyzer, int index);
const struct output_state *analyzer_output(const struct analyzer *analyzer, int index);

/* Sensors and hardware. */

/* Copies the sample. A disabled channel ignores it. */
void analyzer_sample(struct analyzer *analyzer, int channel, const struct sample *sample,
                     int64_t now_us);

/* No usable reply. The third in a row makes the channel not_responding, with this cause. */
void analyzer_poll_failed(struct analyzer *analyzer, int channel, const char *cause);

/* `fault` is NULL once the hardware works again. */
void analyzer_relay_hardware(struct analyzer *analyzer, int relay, const char *fault);
void analyzer_output_hardware(struct analyzer *analyzer, int output, const char *fault);

/* Commands. */

/* Returns false, with the reason, when the program is off or already running. */
bool analyzer_clean(struct analyzer *analyzer, int program, struct refusal *why);

/* Freezes the reading until then, in place of any earlier hold by hand. */
void analyzer_hold(struct analyzer *analyzer, int channel, int64_t until_us);

/* Each overrules everything else, for TEST_LIMIT_US. `value` is in mA or V. */
void analyzer_test_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us);
void analyzer_test_output(struct analyzer *analyzer, int output, double value, int64_t now_us);

/* Each returns whether there was anything to end. */
bool analyzer_release_channel(struct analyzer *analyzer, int channel);
bool analyzer_end_relay_test(struct analyzer *analyzer, int relay);
bool analyzer_end_output_test(struct analyzer *analyzer, int output);

/* A latched relay stays off, but for a test. */
void analyzer_set_latched(struct analyzer *analyzer, int relay, bool latched);

/* Whether a Modbus master may drive it. */
bool relay_is_remote(const struct relay_settings *settings);
bool output_is_remote(const struct output_settings *settings);

/* A master's write to a remote relay. It starts `remote_timeout` afresh. */
void analyzer_force_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us);

/* `fraction` is 0 to 1 of the range. */
void analyzer_drive_output(struct analyzer *analyzer, int output, double fraction, int64_t now_us);

/* Calibration. A step only proposes; it takes effect once the caller has stored it in the book. */

#define LONGEST_AVERAGE_US (300 * US_PER_S)

struct calibration_step {
	enum procedure procedure;
	double value;  /* the true reading, in the channel's unit; NaN for none, or for "auto" */
	double offset; /* adjust; NaN keeps it */
	double gain;
	int64_t average_us; /* 0: the default */
	bool attended;      /* a person has the probe in hand, so the hold outlasts the step */
};

enum calibration_phase {
	CALIBRATION_IDLE,
	CALIBRATION_AVERAGING,
	CALIBRATION_REFUSED,
	CALIBRATION_NOTED, /* a pH point: nothing to store yet */
	CALIBRATION_PROPOSED,
};

struct calibration_run {
	enum calibration_phase phase;
	struct calibration_step step; /* `value` is filled in for "auto" and defaults */
	int64_t started_us;
	int points; /* pH points taken so far */
	struct refusal refusal;
	struct constants proposed;
	struct sensor_id sensor;
	bool zero_on_board; /* the proposal holds once the board has taken the zero */
};

/* Holds the channel, and any other of the same probe, before that is lifted. */
void analyzer_calibration_begin(struct analyzer *analyzer, int channel, int64_t now_us);

/* Whether the step may start on the channel now. Changes nothing. */
bool analyzer_calibration_check(const struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, struct refusal *why);

/* The step must have passed the check. Its outcome shows in the run, after a later step. */
void analyzer_calibration_start(struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, int64_t now_us);

/* The channel's run, idle or not. The pointer lasts until the next analyzer_configure(). */
const struct calibration_run *analyzer_calibration_run(const struct analyzer *analyzer,
                                                       int channel);

/* Makes the run idle, once its outcome has been dealt with. */
void analyzer_calibration_close(struct analyzer *analyzer, int channel, bool stored);

/* Refuses a step that is averaging, and forgets the pH points. The hold stays. */
void analyzer_calibration_cancel(struct analyzer *analyzer, int channel);

/* The page of the channel's present sensor; NULL while it has factory values. */
const struct calibration *analyzer_channel_page(const struct analyzer *analyzer, int channel);

/* Takes over the book's pages, and leaves it empty. */
void analyzer_take_book(struct analyzer *analyzer, struct calibration_book *book, int64_t now_us);

/* Until damage to the stored state is acknowledged, every channel asks for maintenance. */
void analyzer_set_state_damage(struct analyzer *analyzer, bool state_damaged);
