/* One loop: what decides its output, and the way into and out of control. */
#pragma once

#include "aquad/core/retained.h"
#include "loop_settings.h"
#include "pid.h"

/* Dosing is not resumed at a rate that the water needed this long ago. */
#define LONGEST_AWAY_US US_PER_HOUR

/* What a reading is made of. When that changes, a jump is not the water's. */
struct reading_basis {
	char channel[NAME_SIZE];
	enum measure measure;
	enum do_unit unit;
	uint32_t voters;
	int64_t calibrated_wall_s;
};

bool reading_basis_same(const struct reading_basis *a, const struct reading_basis *b);

struct loop {
	struct loop_state state;
	struct pid pid; /* its integral is NaN until there is one; in manual it is the output */
	bool has_run;   /* in control or in manual */
	bool in_control, in_manual; /* at the last step */
	double level;               /* the last output, less a tuning test's pattern; or NaN */
	int64_t sampled_us;         /* of the last sample that it took */
	struct reading_basis basis;
	enum loop_limit limit; /* even while nothing follows it */

	/* From before a change of settings, until the next step. `output` is NaN for none. */
	struct loop_before {
		double output;
		double set_point;
		bool retuned;
	} before;

	/* An aerator's return from a time on `on_fault`; see surplus_is_falling(). */
	double surplus_reading;
	int64_t surplus_until_us;

	int stages[LOOP_SIDES]; /* how many of each side's are wanted */

	/* For response_time: the readings since it came to its limit. NaN away from it. */
	double first_at_limit, worst_at_limit;

	int64_t has_air_from_us; /* in manual: when a good reading will have lasted long enough */

	int64_t recalled_us; /* when a recalled integral was stored, until its duty is known */
	bool memory_lost;    /* with the file that held its integral */
	int64_t retained_us;
	double retained_integral;
	bool unsaved;
};

/* What one side's relays and outputs can give now. */
struct loop_reach {
	double percent;
	enum loop_cause cause; /* why that is 0 */
};

struct loop_input {
	const struct channel_state *channel;
	struct loop_reach reach[LOOP_SIDES];

	/* A tuning test decides the output: its own PI's `level`, plus `pattern`. */
	bool tuning;
	double level, integral, pattern;
};

void loop_init(struct loop *loop, const struct loop_settings *settings, int64_t now_us);
void loop_configure(struct loop *loop, const struct loop_settings *settings);
void loop_step(struct loop *loop, const struct loop_input *input, int64_t now_us);

/* After a tuning test: the loop's own gains go on from the test's level. */
void loop_resume(struct loop *loop);

/* Whether a live reading says that this side has done its work, which ends a count for max_on. */
bool loop_has_reached(const struct loop *loop, const struct channel_state *channel,
                      enum loop_action side);
