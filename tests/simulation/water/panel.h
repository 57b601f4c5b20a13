/* What a person can see of the alarms, and do about them. The first release had none. */
#pragma once

#include "aquad/core/analyzer.h"
#include "site_config.h"

/* An alarm's subject: the site's channels, then its relays and loops, then these. */
enum {
	SUBJECT_RELAYS = CHANNELS,
	SUBJECT_LOOPS = SUBJECT_RELAYS + RELAYS,
	SUBJECT_BUS = SUBJECT_LOOPS + WATERS,
	SUBJECT_AQUAD,
	SUBJECT_UNKNOWN, /* nothing in the config has that name */
	SUBJECTS
};

/* An alarm's id outlasts a rename. A channel has one entry of `alarms` at most. */
#define ALARM_KINDS 32
#define ALARM_IDS (ALARM_KINDS * SUBJECTS)
#define MOST_ROWS 64

struct row {
	int id;
	const char *kind; /* static */
	enum { ROW_LIMIT, ROW_FAULT_OR_HOLD, ROW_RESTART, ROW_BLOCKED, ROW_OTHER } about;
	unsigned probes; /* a bit for each that it bears on */
	bool critical, active, unacknowledged, shelved, sounding;
	bool under, over; /* it says that the reading is past the limit now */
};

/* A loop's card. */
struct card {
	double value, output, integral;
	bool in_control; /* whether or not its equipment can follow */
	bool at_limit;   /* which equipment that cannot follow always is */
	unsigned voters;
	int64_t sampled_us;
};

struct panel {
	struct row rows[MOST_ROWS];
	int count;
	bool dropped_by_alarm; /* the alarm relay's cause is "alarm" */
	bool held[PROBES];
	bool hidden[PROBES];  /* by a hold, even one that has ended or run out */
	bool counted[PROBES]; /* by its vote */
	bool day_is_used_up[RELAYS];
	struct card cards[WATERS];
	struct constants constants[PROBES];
};

/* The running config's name and index of each of the site's channels, relays and loops. */
struct layout {
	char names[SUBJECT_BUS][NAME_SIZE];
	int channels[CHANNELS], relays[RELAYS], loops[WATERS]; /* or NONE */
};

struct press {
	enum { PRESS_ACK, PRESS_SHELVE, PRESS_UNSHELVE } button;
	int id;
	int64_t duration_us;
};

void panel_read(struct panel *panel, const struct analyzer *analyzer, const struct layout *layout);

/* Returns whether there was anything to do. */
bool panel_press(const struct press *press, struct analyzer *analyzer, const struct layout *layout,
                 int64_t now_us);
