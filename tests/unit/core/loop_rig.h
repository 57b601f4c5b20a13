/* The rig with one loop, named "pid", on channel a. */
#pragma once

#include "alarm_rig.h"

#define LOOP(keys) "loops = { pid = { channel = \"a\"; " keys " }; };"
#define DRIVE(keys) "outputs = { drive = { source = \"loop\"; loop = \"pid\"; " keys " }; };"

/* An error of 1 gives 10 % at once, and 0.1 % more each second. */
#define PI "gain = 10; integral = \"100s\"; "
#define AERATION(keys) LOOP("set_point = 5; action = \"raise\"; " keys)
#define CAUSTIC(keys) LOOP("set_point = 7; action = \"raise\"; " keys)
#define BASIN(keys) AERATION(PI keys) DRIVE("")
#define SUMP(keys) CAUSTIC(PI keys) DRIVE("")

#define OXYGEN "measure = \"do\";"
#define PH "measure = \"ph\";"

static inline const struct loop_state *rig_loop(const struct rig *rig)
{
	return analyzer_loop(rig->analyzer, 0);
}

/* Configures, and takes the first sample. `a` is OXYGEN or PH. */
void rig_start_loop(struct rig *rig, const char *a, const char *rest, double value);

/* From a reading at the set point, under PI: leaves it there again with this much integral. */
void rig_wind_to(struct rig *rig, double percent);

/* Both of those. */
void rig_start_at_40(struct rig *rig, const char *a, const char *rest, double set_point);

void rig_hold(struct rig *rig, double seconds);

/* Runs until channel a has the fault, or has a reading again. */
void rig_unplug(struct rig *rig, bool unplugged);

#define assert_output(rig, percent) assert_near(rig_loop(rig)->output, percent, 0.01)
#define assert_cause(rig, name) assert_string_equal(loop_cause_names[rig_loop(rig)->cause], name)
