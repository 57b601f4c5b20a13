/* The plant as it really is, whatever aquad makes of it. */
#pragma once

#include "controller.h"
#include "physics.h"
#include "story.h"

/* From the manual, not from the core's headers. */
#define HOLD_LIMIT_US US_PER_HOUR
#define DATE_ERROR_S 5 /* what a start may take off the time away, with dates in whole seconds */

enum ailment {
	HEALTHY,
	UNPLUGGED,
	MUTE, /* its driver says nothing at all */
	FLAGGED,
	LOOSE_PLUG, /* it fails for a few polls in every few dozen */
	SPIKING,    /* now and then one wild value, with a good status */
	WARMING_UP,
	FROZEN,
	ZEROS,
	OTHER_MEASURE, /* the plugs of the two probes are swapped */
	OTHER_WATER,   /* the plug is in a like probe somewhere else */
};

/* What aquad has been told of a probe. */
struct told {
	bool calibrating; /* until it is released, even if the hold runs out */
	int64_t manual_until_us;
};

struct probe {
	struct lag sensed;
	bool lifted;
	double bucket;   /* what it is in meanwhile */
	double response; /* under 1 when fouled */
	enum ailment ailment;
	int64_t sickened_us, cured_us;
	int64_t unsound_us; /* when it was last sick, lifted or held, or aquad not ready */
	int bad_polls;      /* that a loose plug still has to come */
	double last_sent;
	bool said_warming_up;

	struct told told;
	struct told told_for_sure; /* what it has also had the time and a disk to store */
	int64_t told_us;
	int64_t held_since_us;
	int64_t calibration_ends_us;
	int64_t spiked_us;
};

#define JOB_STEPS 20

/* One person looks after each probe, and does one job at a time. */
struct job {
	struct job_step {
		int64_t wait_us;
		enum { ASK, LIFT, PUT_BACK } action;
		struct command command;
		double bucket;
		bool of_sensed; /* the command's value is added to what the probe senses */
	} steps[JOB_STEPS];
	int count, next;
	int64_t due_us;
	bool asking;
	struct reply reply;
};

enum count {
	CRASHES,
	RESTARTS,
	POWER_CUTS,
	DISK_STALLS,
	FULL_DISKS,
	RENAMES,
	GLITCHES,
	FROZEN_PROBES,
	ZERO_PROBES,
	SWAPPED_PROBES,
	FOULED_PROBES,
	WEAK_DRUMS,
	HOLDS,
	CALIBRATIONS,
	STEPS_STORED,
	STEPS_REFUSED,
	WRONG_STEPS,
	UNTOLD_LIFTS,
	FORGOTTEN_PROBES,
	FORGOTTEN_RELEASES,
	OFFSETS_TAKEN_BACK,
	HOLDS_NOT_STORED,
	DOSES_NOT_STORED,
	TIMES_IN_MANUAL,
	NEW_SETTINGS,
	OVERRIDES,
	TESTS,
	OPEN_SWITCHES,
	SPILLS,
	ALARMS_ANSWERED,
	ACKNOWLEDGEMENTS, /* these three are in the order of the panel's buttons */
	SHELVINGS,
	UNSHELVINGS,
	ALARMS_NOT_STORED,
	OUTAGES_JUDGED,
	COUNTS
};

/* They have dice of their own, so that the plant's story does not depend on the list. */
struct attendant {
	struct dice dice;
	int64_t comes_us;                /* or NEVER */
	struct press presses[MOST_ROWS]; /* what they have just done */
	int press_count;
};

#define TROUBLES 13
#define UPSETS 10

/* A switch that equipment requires. */
struct contact {
	bool open;
	int64_t moved_us;
};

struct world {
	struct dice dice;
	struct site site;
	struct board board;
	struct controller *controller;

	struct basin basin;
	struct tank tank;
	double drum_strength;
	int64_t drum_changed_us;
	double spill; /* of caustic into the tank, as a share of the pump's flow */
	struct contact contacts[WATERS];
	struct probe probes[PROBES];
	bool pins[RELAYS];
	double air;         /* 0 to 1 of what the blowers can give */
	struct panel panel; /* as of aquad's last step; it has no rows while that is down */

	bool running;
	bool stopped_cleanly;
	bool power_failed; /* until aquad has started again */
	int64_t starts_us, started_us;
	int stops_to_come; /* in a run of crashes and power cuts */
	int64_t next_stop_us;
	int64_t trouble_due_us[TROUBLES];

	struct upset {
		int64_t due_us;
		bool under_way;
	} upsets[UPSETS];
	int64_t adjusted_us[WATERS];     /* when a person last changed a setting or began a test */
	int64_t tested_until_us[RELAYS]; /* AERATOR stands for a drive too */

	struct job jobs[PROBES];
	struct attendant attendant;
	int64_t alarm_answered_us; /* when someone will come; or NEVER */
	int64_t unlatched_us;
	bool day_released[RELAYS]; /* by that, as its day was used up */

	long counts[COUNTS];
	struct story story;
};

void world_note(struct world *world, unsigned about, const char *format, ...) PRINTF_LIKE(3, 4);

/* Lets the water and the probes follow the pins until then. */
void world_advance(struct world *world, int64_t until_us);

/* The true value that the probe is there to measure. */
double world_water(const struct world *world, int probe);

/* Whether the alarm relay is down for a cause of its own: a fault, a start or its low limit. */
bool world_signals_fault(const struct world *world);

/* Whether the probe is under a hold that aquad was told of, and that nobody has ended. */
bool world_is_held(const struct world *world, int probe);

/* Whether aquad has had the time and a working disk to store what it knew then. */
bool world_has_stored(const struct world *world, int64_t known_us);

/* Whether the probe has been well, in its water and out of any hold for as long as it averages. */
bool world_is_sound(const struct world *world, int probe);

/* Whether a test overruled the relay at any time in the last `within_us`. */
bool world_was_tested(const struct world *world, int relay, int64_t within_us);

/* Whether the relay's switch is open, or was too lately for aquad to know better. */
bool world_may_be_interlocked(const struct world *world, int relay);

enum ailment world_ailment(const struct world *world, int probe);

const char *subject_in_words(int alarm_id);

static inline unsigned about_probe(int probe)
{
	return water_of_probe(probe) == OXYGEN ? OF_BASIN : OF_TANK;
}

static inline unsigned about_relay(int relay)
{
	return is_blower(relay) ? OF_BASIN : is_pump(relay) ? OF_TANK : OF_BOTH;
}

/* How long aquad may take to learn that a switch has moved. */
static inline int64_t switch_delay_us(const struct site *site)
{
	return (DEBOUNCE_S + 2 * site->poll_s) * US_PER_S;
}
