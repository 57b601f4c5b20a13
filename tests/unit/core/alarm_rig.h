/* The rig's alarms. */
#pragma once

#include "rig.h"

/* Relay 0 is an alarm relay, and relay 1 a horn with these keys. */
enum { ALARM_RELAY, HORN };
#define ANNUNCIATORS(horn, more)                                                                   \
	"relays = { alarm = { mode = \"alarm\"; }; horn = { mode = \"horn\"; " horn " }; " more    \
	" };"

#define LIMIT(keys) "alarms = { oxygen = { channels = [\"a\", \"b\"]; " keys " }; };"

/* NULL unless it is listed. */
const struct alarm *rig_alarm(const struct rig *rig, const char *name, const char *subject);

/* Each listed alarm, the worst first: "oxygen a critical active unacknowledged; ...". */
const char *rig_alarms(const struct rig *rig);

/* Both fail unless it is listed. The text lasts until the next call. */
const char *rig_alarm_text(const struct rig *rig, const char *name, const char *subject);
void rig_shelve(struct rig *rig, const char *name, const char *subject, double seconds);

/* Returns how many there were to acknowledge. */
int rig_acknowledge(struct rig *rig);

#define assert_alarms(rig, expected) assert_string_equal(rig_alarms(rig), expected)
