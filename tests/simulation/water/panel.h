/* What a person can see of the alarms, and do about them. The first release had none. */
#pragma once

#include "aquad/core/analyzer.h"
#include "site.h"

/* An alarm's subject: the site's channels, then its relays, then these. */
enum {
	SUBJECT_RELAYS = CHANNELS,
	SUBJECT_BUS = SUBJECT_RELAYS + RELAYS,
	SUBJECT_AQUAD,
	SUBJECT_UNKNOWN, /* nothing in the config has that name */
	SUBJECTS
};

/* An alarm's id outlasts a rename. A channel has one entry of `alarms` at most. */
#define ALARM_KINDS 32
#define ALARM_IDS (ALARM_KINDS * SUBJECTS)
#define MOST_ROWS 32

struct row {
	int id;
	const char *kind; /* static */
	enum { ROW_LIMIT, ROW_FAULT_OR_HOLD, ROW_RESTART, ROW_OTHER } about;
	unsigned probes; /* a bit for each that it bears on */
	bool critical, active, unacknowledged, shelved, sounding;
	bool under, over; /* it says that the reading is past the limit now */
};

struct panel {
	struct row rows[MOST_ROWS];
	int count;
	bool dropped_by_alarm; /* the alarm relay's cause is "alarm" */
	bool held[PROBES];
	struct constants constants[PROBES];
};

/* The running config's name and index of each of the site's channels and relays. */
struct layout {
	char names[SUBJECT_BUS][NAME_SIZE];
	int channels[CHANNELS], relays[RELAYS]; /* or NONE */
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
