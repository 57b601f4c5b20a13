/*
 * core/ is the analyzer itself: no I/O, no clock, and no library but libm.
 * The tuning test: a pattern is added to a loop's output, and what the reading does is recorded.
 */
#pragma once

#include "aquad/core/analyzer.h"

#define TUNING_POINTS 720
#define TUNING_SLOTS 40 /* the pattern changes only from one to the next */
#define TUNING_FEWEST_SAMPLES 60
#define TUNING_SHORTEST_US US_PER_S
#define TUNING_LONGEST_US (48 * US_PER_HOUR)
#define TUNING_LARGEST_STEP 50.0

struct tuning_request {
	int64_t duration_us;
	double step; /* percent of output, added and taken away */
	double band; /* how far the reading may stray from the set point; NaN: as suits it */
};

/* The means over one of TUNING_POINTS equal parts of the test. */
struct tuning_point {
	float output; /* percent */
	float value;
};

enum tuning_phase { TUNING_IDLE, TUNING_RUNNING, TUNING_DONE, TUNING_ABORTED };

struct tuning_run {
	enum tuning_phase phase;
	struct tuning_request request; /* `band` is filled in */
	int64_t started_us;
	int64_t sample_us;      /* the mean time between two samples so far */
	struct refusal refusal; /* why it was aborted, and what to do */
	int count;
	struct tuning_point points[TUNING_POINTS];
};

/* False, with the reason and what to do, if the test cannot start now. */
bool analyzer_tuning_start(struct analyzer *analyzer, int loop, struct tuning_request request,
                           int64_t now_us, struct refusal *why);

/* The loop's last test; or NULL. The pointer lasts until the next start, close or config. */
const struct tuning_run *analyzer_tuning_run(const struct analyzer *analyzer, int loop);

/* Ends the test if it runs, and forgets it. */
void analyzer_tuning_close(struct analyzer *analyzer, int loop);
