/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * The analyzer is handed samples, commands and the time. An entry's index must exist, unless a call
 * says otherwise.
 *
 * Inputs only take note. analyzer_step() then decides relays and outputs, and says when it must
 * run again. The time given never goes back.
 */
#pragma once

#include "aquad/core/retained.h"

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
	EVENT_ALARM,
	EVENT_START,
	EVENT_STOP,
	EVENT_INPUT,
	EVENT_LOOP,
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

/*
 * Entries keep their state and timers. A channel is known by its wiring, and a relay or an input
 * by its pin, or else by the name in any case. Returns 0 or -ENOMEM.
 */
int analyzer_configure(struct analyzer *analyzer, const struct analyzer_settings *settings,
                       int64_t now_us);

/* `wall_s` dates alarms and calibration reminders, and times nothing. Returns when to call again.
 */
int64_t analyzer_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s);

/* State. */

/* A pointer lasts until the next analyzer_configure(). NULL for NONE, and past the last entry. */
const struct channel_state *analyzer_channel(const struct analyzer *analyzer, int index);
const struct relay_state *analyzer_relay(const struct analyzer *analyzer, int index);
const struct cleaning_state *analyzer_cleaning(const struct analyzer *analyzer, int index);
const struct output_state *analyzer_output(const struct analyzer *analyzer, int index);
const struct input_state *analyzer_input(const struct analyzer *analyzer, int index);
const struct loop_state *analyzer_loop(const struct analyzer *analyzer, int index);

/* Sensors and hardware. */

/* Copies the sample. A disabled channel ignores it. */
void analyzer_sample(struct analyzer *analyzer, int channel, const struct sample *sample,
                     int64_t now_us);

/* No usable reply. The third in a row makes the channel not_responding, with this cause. */
void analyzer_poll_failed(struct analyzer *analyzer, int channel, const char *cause);

/*
 * One read of an input, with `active_low` applied. The core debounces it. An input with no good
 * read for 10 s is at fault. This and the next return whether they call for a step.
 */
bool analyzer_input_read(struct analyzer *analyzer, int input, bool on, int64_t now_us);

/* A read that failed. The third in a row makes the input off, and a fault with this cause. */
bool analyzer_input_failed(struct analyzer *analyzer, int input, const char *cause);

/* `fault` is NULL once the hardware works again. */
void analyzer_relay_hardware(struct analyzer *analyzer, int relay, const char *fault);
void analyzer_output_hardware(struct analyzer *analyzer, int output, const char *fault);

/* Commands. */

/* Returns false, with the reason, when the program is off or already running. */
bool analyzer_clean(struct analyzer *analyzer, int program, struct refusal *why);

/* Freezes each channel of the probe until then, in place of any earlier hold by hand. */
void analyzer_hold(struct analyzer *analyzer, int channel, int64_t until_us);

/*
 * Each overrules all but an interlock and a loop's other side, for TEST_LIMIT_US. `value` is in mA
 * or V.
 */
void analyzer_test_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us);
void analyzer_test_output(struct analyzer *analyzer, int output, double value, int64_t now_us);

/* Each returns whether there was anything to end. */
bool analyzer_release_channel(struct analyzer *analyzer, int channel);
bool analyzer_end_relay_test(struct analyzer *analyzer, int relay);
bool analyzer_end_output_test(struct analyzer *analyzer, int output);

/* Resets the latch, and the count toward max_on; a day's count too, if it is used up. */
void analyzer_release_relay(struct analyzer *analyzer, int relay);

/* Whether a Modbus master may drive it. */
bool relay_is_remote(const struct relay_settings *settings);
bool output_is_remote(const struct output_settings *settings);

/* A master's write to a remote relay. It starts `remote_timeout` afresh. */
void analyzer_force_relay(struct analyzer *analyzer, int relay, bool on, int64_t now_us);

/* `fraction` is 0 to 1 of the range. */
void analyzer_drive_output(struct analyzer *analyzer, int output, double fraction, int64_t now_us);

/* Alarms. */

/* What the program adds to them. Only analyzer_step() calls these, and each may be NULL. */
struct alarm_host {
	/* Told of each raising and clearing, and of a shelving that runs out. */
	void (*changed)(enum alarm_change change, const struct alarm *alarm, void *userdata);

	/* Calls analyzer_report_trouble() for each trouble outside the core, as long as it lasts.
	 */
	void (*find_troubles)(struct analyzer *analyzer, void *userdata);
	void *userdata;

	/* Told of each alarm that a press of the input `button` has acknowledged. */
	void (*acknowledged)(const struct alarm *alarm, const char *button, void *userdata);
};

struct trouble {
	enum alarm_kind kind;
	enum alarm_severity severity;
	enum alarm_about about;
	const char *subject;
	const char *text;
	uint32_t channels; /* that it bears on; 0 for the whole plant */
};

void analyzer_set_alarm_host(struct analyzer *analyzer, struct alarm_host host);

/* Only from `find_troubles`. Of two with one kind and subject, the first counts. */
void analyzer_report_trouble(struct analyzer *analyzer, const struct trouble *trouble);

/* The last process did not stop in good order. `away_s` is by the date, and so may be negative. */
void analyzer_note_outage(struct analyzer *analyzer, int64_t away_s);

/*
 * Steps through the listed alarms, by name; start `cursor` at 0. NULL past the last. A pointer
 * lasts until the next step, shelving or config.
 */
const struct alarm *analyzer_next_alarm(const struct analyzer *analyzer, int *cursor);

/* Each returns whether there was anything to do. */
bool analyzer_acknowledge(struct analyzer *analyzer, const struct alarm_key *key, int64_t now_us);
bool analyzer_unshelve(struct analyzer *analyzer, const struct alarm_key *key, int64_t now_us);

/* One that is not listed is shelved ahead of time, and shown with `severity`. NULL without room. */
const struct alarm *analyzer_shelve(struct analyzer *analyzer, const struct alarm_key *key,
                                    enum alarm_severity severity, int64_t duration_us,
                                    int64_t now_us);

/* Retained values. */

/* Whether they have changed enough since analyzer_retain() to be stored again. */
bool analyzer_has_unsaved(const struct analyzer *analyzer);

/* RETAIN_RUNNING adds to each count what the relay may still run before the next save. */
enum retain_moment { RETAIN_RUNNING, RETAIN_STOPPED };

/* `retained` is empty beforehand, and the caller's to clear. Returns 0 or -ENOMEM. */
int analyzer_retain(struct analyzer *analyzer, struct retained *retained, enum retain_moment moment,
                    int64_t now_us, int64_t wall_s);

/* Copies what an earlier process retained. Call it before the first analyzer_configure(). */
int analyzer_recall(struct analyzer *analyzer, const struct retained *retained, int64_t now_us,
                    int64_t wall_s);

/* Nothing could be stored for this long, so each dosing relay may have been on for all of it. */
void analyzer_count_unrecorded(struct analyzer *analyzer, int64_t duration_us);

/*
 * Latches the relays that have a limit: all if their counts were `lost`, else those that dose. The
 * integrals were lost with them, so loops that aerate then start from their fault level.
 */
void analyzer_latch_unknown_counts(struct analyzer *analyzer, bool lost);

/* Calibration. A step only proposes; it takes effect once the caller has stored it in the book. */

#define LONGEST_AVERAGE_US (300 * US_PER_S)
#define CONFIRM_WITHIN_US (5 * US_PER_MIN)

struct calibration_step {
	enum procedure procedure;
	double value;  /* the true reading, in the channel's unit; NaN for none, or for "auto" */
	double offset; /* adjust; NaN keeps it */
	double gain;
	int64_t average_us; /* 0: the default */
	bool attended;      /* a person has the probe in hand, so the hold outlasts the step */
	bool asks;          /* a result that moves the reading by over 20 % waits to be confirmed */
};

enum calibration_phase {
	CALIBRATION_IDLE,
	CALIBRATION_AVERAGING,
	CALIBRATION_REFUSED,
	CALIBRATION_NOTED, /* a pH point: nothing to store yet */
	CALIBRATION_UNCONFIRMED,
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
	bool on_board;         /* the proposal holds once the sensor's board has taken the step */
	double reading_before; /* of the step's signal, in the channel's unit; NaN for none */
	double reading_after;
	char warning[SENTENCE_SIZE]; /* about a proposal; or empty */
};

/* Holds the channel, and any other of the same probe, before that is lifted. */
void analyzer_calibration_begin(struct analyzer *analyzer, int channel, int64_t now_us);

/* Whether the step may start on the channel now. Changes nothing. */
bool analyzer_calibration_check(const struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, struct refusal *why);

/* The step must have passed the check. Its outcome shows in the run, after a later step. */
void analyzer_calibration_start(struct analyzer *analyzer, int channel,
                                const struct calibration_step *step, int64_t now_us);

/*
 * Makes a proposal of the last run, which ended unconfirmed. False, with the reason, if it is void.
 */
bool analyzer_calibration_confirm(struct analyzer *analyzer, int channel, int64_t now_us,
                                  struct refusal *why);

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

/* What is wrong with what the analyzer was given to run on. */
struct setup_troubles {
	bool state_damaged;    /* every channel asks for maintenance */
	bool calibration_lost; /* a channel with factory values drops the alarm relay */
	bool config_refused;   /* the settings are the last good ones, which drops it too */
};

/* In place of those set before. */
void analyzer_set_troubles(struct analyzer *analyzer, struct setup_troubles troubles);
