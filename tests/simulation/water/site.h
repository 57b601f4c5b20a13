/* What is installed. The figures vary with the seed. */
#pragma once

#include "aquad/core/common.h"
#include "dice.h"

/* A probe has the index of its first channel. The first of each water has that water's. */
enum { OXYGEN, ACIDITY, WATERS };

/* The first pH probe may have an ORP channel too. Each water may have a vote. */
enum { PROBES = 3 * WATERS, REDOX = PROBES, VOTES, CHANNELS = VOTES + WATERS };

/* A site with stages has AERATOR as its first. */
enum { AERATOR, PUMP, ALARM, HORN, SECOND_STAGE, THIRD_STAGE, ACID_PUMP, RELAYS };

#define HIGHEST_AERATOR_ON_MG_L 2.5
#define MAX_AGE_S 20
#define LONGEST_PULSE_TIMER_S 4
#define DEBOUNCE_S 1

struct site_probe {
	int dampening_s;
	int frozen_after_s; /* 0: left out */
	bool measure_given;
	bool serial_given;
};

struct site_relay {
	double on, off;
	int on_delay_s, min_on_s, min_off_s, max_on_s, max_per_day_s;
};

struct site_limit {
	double below, above, deadband; /* NaN: left out */
	int delay_s;
	bool latch;
};

/* A loop's keys. 0 is left out. */
struct site_loop {
	double set_point, neutral_zone;
	double gain, lower_gain, slew, min, on_fault;
	int integral_s, derivative_s, filter_s;
	bool in_manual;
	double manual; /* NaN: left out */
};

enum site_override { SITE_AUTO, SITE_HAND, SITE_OFF };
enum site_pick { SITE_MEDIAN, SITE_MEAN, SITE_LOWEST };

struct site {
	int poll_s;
	double blower; /* its share of the basin's full air */
	bool has_redox;
	bool has_low_alarm;
	bool has_clock_battery;
	struct site_probe probes[WATERS];
	struct site_relay aerator, pump;  /* all stages are alike, and so are both pumps */
	struct site_limit limits[WATERS]; /* on the first probe */
	int repeat_s;                     /* the horn's; 0: left out */

	/* With loops, the pumps need a flow switch, and the first stage its overload contact. */
	bool has_loops;
	struct site_loop loops[WATERS];
	int stages; /* 0: the air comes from a drive */
	bool two_sided;
	int period_s;
	enum site_override overrides[RELAYS];

	int probe_count; /* more than one in each water make a vote */
	enum site_pick picks[WATERS];

	/* How often each was renamed, and whether the file lists the entries backwards. */
	int channel_names[CHANNELS], relay_names[RELAYS], loop_names[WATERS];
	bool reversed;
};

void site_choose(struct site *site, struct dice *dice);

/* Afterwards, since they lie around the set points. */
void site_choose_alarms(struct site *site, struct dice *dice);

/* Last of all, puts loops in place of the relays' set points. `kind` counts through the ways. */
void site_choose_loops(struct site *site, struct dice *dice, long kind);

/* These two also serve an operator who has thought again. */
void site_choose_gains(struct site *site, struct dice *dice, int water);
void site_choose_set_point(struct site *site, struct dice *dice, int water);

bool site_has_relay(const struct site *site, int relay);
const char *site_serial(int probe);

static inline bool site_has_votes(const struct site *site)
{
	return site->probe_count > WATERS;
}

static inline int water_of_probe(int probe)
{
	return probe % WATERS;
}

static inline bool is_pump(int relay)
{
	return relay == PUMP || relay == ACID_PUMP;
}

static inline bool is_blower(int relay)
{
	return relay == AERATOR || relay == SECOND_STAGE || relay == THIRD_STAGE;
}

static inline int water_of_relay(int relay)
{
	return is_pump(relay) ? ACIDITY : OXYGEN;
}
