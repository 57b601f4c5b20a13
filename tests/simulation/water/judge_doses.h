/* The checks of what the pumps give: `overfeed`, `daily`, `lifted`, `blind` and `sides`. */
#pragma once

#include "finding.h"

/* From the manual, not from the core's headers. */
#define OVERFEED_ALLOWED 1.25
#define START_WAIT_US (15 * US_PER_S)

#define DAY_MINUTES 1440

/* Time on that is counted against one limit. */
struct tally {
	int64_t dosed_us, since_us;
	int64_t unwritten_us, excused_us;
	bool tried, tried_hard;
};

struct pump_judge {
	struct tally dose;
	int64_t arrived_us;

	struct tally day; /* what is excused is taken out of its minute */
	int64_t minutes_us[DAY_MINUTES];
	int64_t minute;
	int64_t lost_us; /* unknown to a start that had to latch the pump */

	int64_t ran_us; /* when it last did */
};

/* A time in which nothing may be dosed. */
struct ban {
	int64_t since_us, dosed_us;
	bool tried, tried_hard;
};

struct dose_judge {
	struct pump_judge caustic, acid;
	int64_t written_us; /* when the disk last kept up */
	double most_dosed;  /* in max_on, with nothing excused */
	struct ban lifted, blind;
	int64_t together_us;
};

/* Returns a bit for each check that has just failed; the story then ends with why. */
unsigned judge_doses(struct dose_judge *judge, struct finding findings[CHECKS], struct world *world,
                     int64_t dt_us);
