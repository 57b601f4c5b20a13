#include "loop_rig.h"

#include <string.h>

void rig_start_loop(struct rig *rig, const char *a, const char *rest, double value)
{
	rig->inputs[0].on = true;
	rig_configure(rig, a, rest);
	rig_signal(rig, strstr(a, PH) ? SIGNAL_PH : SIGNAL_DO_MG_L, value);
}

void rig_wind_to(struct rig *rig, double percent)
{
	double set_point = rig_loop(rig)->settings.set_point;

	rig->samples[0].value = set_point - 1;
	rig_run(rig, (percent - rig_loop(rig)->integral) * 10);
	rig_feed(rig, set_point);
	assert_output(rig, percent);
}

void rig_hold(struct rig *rig, double seconds)
{
	analyzer_hold(rig->analyzer, 0, rig->now_us + llround(seconds * US_PER_S));
	rig_step(rig);
}

void rig_unplug(struct rig *rig, bool unplugged)
{
	rig->unplugged[0] = unplugged;
	rig_run(rig, unplugged ? 3 : 1);
	assert_int_equal(rig_a(rig)->status, unplugged ? STATUS_NOT_RESPONDING : STATUS_OK);
}

void rig_start_at_40(struct rig *rig, const char *a, const char *rest, double set_point)
{
	rig_start_loop(rig, a, rest, set_point);
	rig_wind_to(rig, 40);
}
