/*
 * The checks. They see the water, the pins, the config file, what people did and what the panel
 * shows, and nothing else of the core. docs/testing.md gives the reason for each allowance.
 */
#pragma once

#include "judge_limits.h"
#include "judge_list.h"

/* From the manual, not from the core's headers. */
#define CALIBRATION_HOLD_US (30 * US_PER_MIN)
#define OVERFEED_ALLOWED 1.25
#define START_WAIT_US (15 * US_PER_S)

/* Without air, the basin falls from any set point to here within this time. */
#define FALLEN_MG_L 0.4
#define FALL_S 780

struct motor {
	bool on;
	int64_t started_us; /* NEVER when no earlier start counts */
	int64_t stopped_us;
	int64_t least_run_us;
};

struct judge {
	bool tells_stories;
	int checks; /* the first release is spared those of alarms */
	struct finding findings[CHECKS];
	int64_t alarm_us; /* for how long the alarm relay has been down for a fault, in all */

	int64_t starved_us, starved_in_all_us, longest_starved_us;
	int64_t frozen_us;
	bool starved_blind;

	int64_t dosed_us, arrived_us, dosing_since_us;
	int64_t written_us; /* when the disk last kept up */
	int64_t unwritten_us, excused_us;
	double most_dosed; /* in max_on, with nothing excused */
	bool dose_tried, dose_tried_hard;

	int64_t lifted_since_us, dosed_lifted_us;
	bool lift_tried, lift_tried_hard;

	struct motor motors[ALARM];

	struct limit_judge limits[PROBES];
	struct list_judge list;
};

void judge_init(struct judge *judge, bool tells_stories, int checks);

/* The pins have been as they are for this long, and the water has just followed them. */
void judge_water(struct judge *judge, struct world *world, int64_t dt_us);

/* The pins may just have changed. */
void judge_pins(struct judge *judge, struct world *world);
