/* The checks `windup` and `bump`. */
#pragma once

#include "finding.h"

/* A time for which the water is on one side of the set point, and the equipment has more to give.
 */
struct pull {
	double sign;       /* 1: the water is too low */
	double asked;      /* percent that the integral must have moved by */
	double worst;      /* error */
	double late_s;     /* since it must have reached its limit */
	double late_error; /* at that time */
	bool tried;
	bool hard; /* half of the travel has been asked for */
};

struct span {
	double low, high;
};

struct loop_judge {
	struct pull pull;
	int64_t on_us[RELAYS], off_us[RELAYS]; /* when each last was */

	double surplus; /* the reading, when a surplus of oxygen was last seen to fall */
	int64_t surplus_until_us;

	struct card card; /* at the last step */
	double set_point;
	bool in_manual;
	/* What the integral has been since `noted_us`, and before that as far back as the disk may
	 * be. */
	struct span recent, older;
	int64_t noted_us;
	int64_t stored_us; /* the disk's integral is no older */
	bool lost_date;    /* or may have, since then */
};

/* Each returns whether its check has just failed; the story then ends with why. */
bool judge_windup(struct loop_judge *judge, struct finding *finding, struct world *world, int water,
                  int64_t dt_us);
bool judge_bump(struct loop_judge *judge, struct finding *finding, struct world *world, int water);
