/* Of the check `alarm`: water that is past a limit has an alarm in time. */
#pragma once

#include "finding.h"

struct progress {
	double waited_s; /* past the limit, with no alarm and no excuse */
	bool raised;     /* the limit's own alarm has come, and so has to stay */
};

/* A time for which the water is past one side of one limit. */
struct spell {
	int64_t seen_us; /* of it, how long aquad has had a live reading */
	struct progress now;
	struct progress noted, stored; /* as it was at `noted_us`, and as the disk must have it */
	int64_t noted_us;
	bool sick, hard, tried, tried_hard;
};

struct limit_judge {
	struct spell under, over;
	int64_t hidden_us, frozen_us; /* for how long the probe has been held, and frozen */
	int64_t paused_us;            /* when aquad last had an excuse for having no reading */
	int64_t unalarmed_us, longest_unalarmed_us; /* with no allowances */
};

/* Returns whether the check has just failed; the story then ends with why. */
bool judge_limit(struct limit_judge *judge, struct finding *finding, struct world *world, int probe,
                 int64_t dt_us);
