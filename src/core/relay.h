/* One relay: its timers, its interlocks, its latch and its tests. */
#pragma once

#include "loop_call.h"
#include "overfeed.h"
#include "pulse.h"

struct relay {
	struct relay_state state;
	int64_t switched_us;
	bool started_by_stop; /* its present run is on_stop's doing */
	bool tripped;     /* alarm: the reading fell below `on`, and is not yet back above `off` */
	bool demanded_on; /* what the mode wants, before any timer */
	int64_t demanded_us;
	bool called_for;  /* by its reading, or in a fault or a hold, whatever the override says */
	bool interlocked; /* it has not run with all its interlocks on, since one was not */
	bool all_interlocks_on;
	bool held_on; /* what on_fault = "hold" keeps: never a test's doing */
	bool test_on;
	int64_t test_until_us; /* 0: no test */
	double worst_of_run;   /* for response_time: the reading furthest from `off`; or NaN */
	bool forced;           /* a master has written since the relay became remote */
	bool forced_on;
	int64_t forced_us;

	bool called; /* by its loop: for a pulse, or as a stage */
	bool lapsed; /* it has been out of its loop's hands since the reading froze */
	struct pulse pulse;
	int64_t ran_until_us; /* what `run_us` has counted up to */

	struct overfeed overfeed;
	int64_t unrecorded_us; /* to be counted once it is known to dose */
	bool unstorable;       /* and its count cannot be stored, which then latches it */
	bool may_run_on;       /* it has been on, with sound hardware, since that last failed */
	bool unsaved;
};

enum plant_condition { PLANT_WELL, PLANT_STARTING, PLANT_FAULTED };

/* A bit for each digital input. */
struct contacts {
	uint32_t on;
	uint32_t starting; /* not yet read */
};

struct relay_input {
	const struct channel_state *channel; /* NULL for none */
	enum plant_condition plant;          /* alarm */
	bool alarmed;   /* alarm: a critical one is active; horn: one is to be sounded */
	bool low_alarm; /* alarm: as `alarmed`, but of its own low limit or another's */
	bool jet;       /* clean: a program wants it on */
	struct loop_call call;
};

void relay_init(struct relay *relay, const struct relay_settings *settings, int64_t now_us);
void relay_configure(struct relay *relay, const struct relay_settings *settings, int64_t now_us);

/* Takes note of its interlocks and its test. Loops look at that, so it comes before their step. */
void relay_prepare(struct relay *relay, struct contacts contacts, int64_t now_us);

/* What keeps it from following a loop; LOOP_CAUSE_MODE for nothing. */
enum loop_cause relay_obstacle(const struct relay *relay);

/* When its motor timers let it switch again. */
int64_t relay_rested_us(const struct relay *relay);

/* Returns when it must run again. */
int64_t relay_step(struct relay *relay, const struct relay_input *input, int64_t now_us);

/* Between the set points, `was` stands. */
bool relay_is_past_set_point(const struct relay_settings *settings, double value, bool was);

void relay_set_latch(struct relay *relay, enum latch latch);
void relay_release(struct relay *relay);
