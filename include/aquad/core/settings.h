/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * The core's settings. Entries refer to each other by index; a duration of 0 switches a timer off.
 */
#pragma once

#include <math.h>

#include "aquad/core/sample.h"

enum do_unit { DO_UNIT_PPM, DO_UNIT_MG_L, DO_UNIT_SATURATION };
enum orp_convention { ORP_AMERICAN, ORP_EUROPEAN };
enum require_zero { REQUIRE_ZERO_AUTO, REQUIRE_ZERO_NO, REQUIRE_ZERO_YES };
enum buffer_set { BUFFERS_AUTO, BUFFERS_USA, BUFFERS_NIST };

#define MAX_CURVE_POINTS 12
#define WIRING_SIZE 224
#define PIN_SIZE 96
#define LABEL_SIZE 81
#define UNIT_LABEL_SIZE 16
#define FROZEN_AFTER_AUTO INT64_C(-1)

/* Rising in both coordinates, and through the origin. */
struct curve {
	int count;
	struct curve_point {
		double measured_mg_l;
		double true_mg_l;
	} points[MAX_CURVE_POINTS];
};

enum pick { PICK_MEDIAN, PICK_MEAN, PICK_LOWEST, PICK_HIGHEST };

/* A channel that is made of other channels. */
struct vote_settings {
	struct index_list sources; /* empty: the channel has a sensor */
	enum pick pick;
	double disagree; /* NaN: as suits the measure and the pick */
};

struct channel_settings {
	char name[NAME_SIZE];
	char wiring[WIRING_SIZE]; /* the sensor's place: the channels of one probe have the same */
	char bus[NAME_SIZE];
	int address;
	char probe[NAME_SIZE];
	char serial[SERIAL_SIZE]; /* of the only sensor that will do; or empty */
	bool enabled;
	enum measure measure;             /* unknown: the sensor tells */
	char unit_label[UNIT_LABEL_SIZE]; /* of MEASURE_OTHER */
	int64_t poll_us;
	int64_t max_age_us;
	int64_t dampening_us;
	int64_t calibration_due_us;
	int64_t frozen_after_us; /* or FROZEN_AFTER_AUTO */

	int temperature_channel;
	double manual_temperature_c; /* NaN: not manual */
	double temperature_offset_c;

	enum do_unit unit;
	double salinity;
	double pressure_kpa;
	bool sensor_compensates;

	enum orp_convention convention;
	double min_slope_percent;
	enum buffer_set buffers;
	enum require_zero require_zero;
	struct curve curve;
	struct vote_settings vote;
};

/* Where a relay, an output or an input lies, so that a dead board or bus is one alarm. */
struct module_place {
	char module[NAME_SIZE]; /* empty for a pin or a DAC */
	char bus[NAME_SIZE];
};

enum input_action { INPUT_ACTION_NONE, INPUT_ACTION_ACK };

struct input_settings {
	char name[NAME_SIZE];
	char label[LABEL_SIZE];
	int64_t debounce_us;
	enum input_action action;
	bool active_low;    /* already applied to each read; a change starts the input afresh */
	char pin[PIN_SIZE]; /* or its module's point: knows the input again under another name */
	struct module_place place;
};

enum source { SOURCE_PRIMARY, SOURCE_TEMPERATURE, SOURCE_REMOTE, SOURCE_LOOP };
enum relay_mode {
	RELAY_OFF,
	RELAY_LOW,
	RELAY_HIGH,
	RELAY_ALARM,
	RELAY_CLEAN,
	RELAY_REMOTE,
	RELAY_HORN,
	RELAY_PULSE,
	RELAY_STAGE
};
enum relay_fallback { FALLBACK_OFF, FALLBACK_ON, FALLBACK_HOLD };
enum dosing { DOSING_AUTO, DOSING_NO, DOSING_YES };
enum on_hold { ON_HOLD_AUTO, ON_HOLD_FREEZE, ON_HOLD_OFF, ON_HOLD_ON };
enum relay_override { OVERRIDE_AUTO, OVERRIDE_ON, OVERRIDE_OFF };

/* Too little aeration kills, and too much dosing. Unknown lasts until the sensor tells its type. */
enum duty { DUTY_OTHER, DUTY_AERATOR, DUTY_DOSING, DUTY_UNKNOWN };

/* What more output does to the reading. The first two are also the sides of a loop. */
enum loop_action { ACTION_RAISE, ACTION_LOWER, ACTION_BOTH };
enum loop_mode { LOOP_AUTO, LOOP_MANUAL };

/* In place of a percentage: the output stays where it was. */
#define ON_FAULT_HOLD HUGE_VAL

/* A PID in ideal form. Outputs are percent: 0 to 100, or from -100 with both actions. */
struct loop_settings {
	char name[NAME_SIZE];
	char label[LABEL_SIZE];
	int channel;
	double set_point;
	bool set_point_set_at_run_time; /* or what it applies to was */
	enum loop_action action;
	double gain;       /* percent for a unit of error */
	double lower_gain; /* of the lower side, with both actions; NaN: as `gain` */
	int64_t integral_us;
	int64_t derivative_us;
	int64_t filter_us;
	double min; /* NaN: 0, or -100 with both actions */
	double max;
	double slew;         /* percent a second; 0: no limit */
	double neutral_zone; /* on each side of the set point */
	enum loop_mode mode;
	double manual;   /* NaN: the output that it had */
	double on_fault; /* percent, ON_FAULT_HOLD, or NaN: as suits its duty */
	enum on_hold on_hold;
	enum dosing dosing;
	int64_t response_time_us;
};

struct relay_settings {
	char name[NAME_SIZE];
	enum relay_mode mode;
	int channel;
	enum source source;
	struct index_list channels; /* alarm and horn: the channels watched; empty for all */
	double on;                  /* NaN where not set */
	double off;
	bool on_set_at_run_time, off_set_at_run_time; /* or what they apply to was */
	enum relay_fallback on_fault;
	bool own_on_fault;           /* on a loop: `on_fault` is given, and beats the loop's */
	enum relay_fallback on_stop; /* off or on */
	enum dosing dosing;
	enum on_hold on_hold;
	enum relay_override override;
	int64_t on_delay_us;
	int64_t off_delay_us;
	int64_t min_on_us;
	int64_t min_off_us;
	int64_t max_on_us;
	int64_t max_per_day_us;
	int64_t remote_timeout_us;
	int64_t response_time_us;
	int64_t repeat_us;   /* horn */
	bool modbus_control; /* a clean relay that a unit has taken from its program */
	char pin[PIN_SIZE];  /* knows the relay again under another name; or empty */
	struct module_place place;
	struct index_list interlocks; /* inputs that must all be on */
	int loop;                     /* pulse and stage */
	enum loop_action side;
	int64_t period_us; /* pulse */
};

enum alarm_severity { ALARM_NONE, ALARM_WARNING, ALARM_CRITICAL };

enum alarm_when { WHEN_ON, WHEN_OFF };

/* A limit, which watches each of its channels by itself; or it watches an input. */
struct alarm_settings {
	char name[NAME_SIZE];
	char label[LABEL_SIZE];
	struct index_list channels;
	enum source source;
	int input; /* or NONE */
	enum alarm_when when;
	double below; /* NaN where not set */
	double above;
	bool below_set_at_run_time, above_set_at_run_time;
	double deadband; /* NaN: as suits the measure */
	int64_t delay_us;
	bool latch;
	enum alarm_severity severity;
};

#define MAX_STEPS 8
#define EVERY_OFF INT64_C(-1)
#define EVERY_DEMAND INT64_C(0)

/* How long channels must be live between two cleaning cycles. */
#define CLEANING_GAP_US (30 * US_PER_S)

struct steps {
	int count;
	struct index_list relays[MAX_STEPS];
};

struct cleaning_settings {
	char name[NAME_SIZE];
	struct index_list channels;
	struct steps steps;
	int64_t every_us; /* or EVERY_OFF, EVERY_DEMAND */
	int64_t jet_us;
	int64_t recovery_us;
	double tss_threshold_mg_l; /* 0: none */
};

enum output_range { RANGE_4_20_MA, RANGE_0_20_MA, RANGE_20_4_MA, RANGE_0_1_V };
enum output_fallback { OUTPUT_LOW, OUTPUT_HIGH, OUTPUT_HOLD, OUTPUT_NE43_LOW, OUTPUT_NE43_HIGH };

struct output_settings {
	char name[NAME_SIZE];
	int channel;
	enum source source;
	enum output_range range;
	double min;
	double max;
	enum output_fallback on_fault;
	/* Its temperature, 0 to 50 °C, is sent while `channel` is disabled or not responding. */
	int fallback_channel;
	double trim_low;  /* added at 0 or 4 mA, or 0 V; in the range's unit */
	double trim_high; /* added at 20 mA or 1 V */
	int64_t remote_timeout_us;
	bool modbus_control; /* a unit has taken the output from its source */
	struct module_place place;
	int loop; /* with SOURCE_LOOP */
	enum loop_action side;
	bool own_on_fault;   /* on a loop: `on_fault` is given, and beats the loop's */
	double stop_percent; /* on a loop: its level while aquad is down; see output_on_loop() */
};

struct analyzer_settings {
	int channel_count;
	int relay_count;
	int cleaning_count;
	int output_count;
	int alarm_count;
	int input_count;
	int loop_count;
	struct channel_settings channels[MAX_ENTRIES];
	struct relay_settings relays[MAX_ENTRIES];
	struct cleaning_settings cleanings[MAX_ENTRIES];
	struct output_settings outputs[MAX_ENTRIES];
	struct alarm_settings alarms[MAX_ENTRIES];
	struct input_settings inputs[MAX_ENTRIES];
	struct loop_settings loops[MAX_ENTRIES];
};

static inline bool channel_is_vote(const struct channel_settings *settings)
{
	return settings->vote.sources.count > 0;
}

/* What the loop is for, when its channel measures this. */
enum duty loop_duty(const struct loop_settings *settings, enum measure measure);

/* `min`, or its default. */
double loop_min(const struct loop_settings *settings);

/* How much of one side's full output, 0 to 100, is asked for by the loop's `output`. */
double loop_side_percent(const struct loop_settings *settings, enum loop_action side,
                         double output);

/* Whether it is a pulse or a stage relay. */
bool relay_follows_loop(const struct relay_settings *settings);

/* Such a relay's settings, with the channel, the side and the defaults that its loop gives it. */
struct relay_settings relay_on_loop(const struct relay_settings *relay,
                                    const struct loop_settings *loop);

/* The same for an output, with its `stop_percent` when the loop's channel measures this. */
struct output_settings output_on_loop(const struct output_settings *output,
                                      const struct loop_settings *loop, enum measure measure);

/* What the relay is for, when its channel measures this. On a loop, after relay_on_loop(). */
enum duty relay_duty(const struct relay_settings *settings, enum measure measure);

/* Whether it is on while aquad is down: `on_stop`, unless someone has switched it Off. */
bool relay_on_at_stop(const struct relay_settings *settings);

/* Whether it compares a channel's reading or temperature with `on` and `off`. */
bool relay_has_set_points(const struct relay_settings *settings);

/* Whether it is an alarm relay that has them. */
bool relay_has_low_limit(const struct relay_settings *settings);

/* Whether it is an alarm or a horn relay, which tell of the plant and do not act on it. */
bool relay_annunciates(const struct relay_settings *settings);

/* Indexed by the enum and ended by NULL. */
extern const char *const do_unit_names[];
extern const char *const relay_mode_names[];
extern const char *const relay_override_names[];
extern const char *const duty_names[];
extern const char *const pick_names[];
extern const char *const loop_action_names[];
extern const char *const loop_mode_names[];
extern const char *const alarm_severity_names[];
extern const char *const source_names[];
extern const char *const output_range_names[];
extern const char *const output_fallback_names[];
