#include "vetting.h"

#include <math.h>

#define JUMP_HOLD_US (100 * US_PER_MS)
#define SUSPECT_HOLD_LIMIT_US US_PER_S
#define SUSPECT_POLLS 3

#define JUMP_FRACTION 0.01
#define STEP_DECAY 0.95

void vetting_start(struct vetting *vetting)
{
	*vetting = (struct vetting){ .longest_hold_us = NEVER, .held_until_us = NEVER };
	for (int i = 0; i < MAX_ENTRIES; i++)
		vetting->values[i].last = vetting->temperatures[i].last = NAN;
}

void vetting_configure(struct vetting *vetting, const struct device_settings *old,
                       const struct device_settings *settings, const struct conf *conf)
{
	int64_t spare_us = NEVER;
	bool same = old->binding_count == settings->binding_count;

	for (int i = 0; i < settings->binding_count; i++) {
		const struct channel_binding *binding = &settings->bindings[i];

		same = same && old->bindings[i].input == binding->input &&
		       old->bindings[i].measure == binding->measure;
		spare_us = earliest(spare_us, conf->channels[binding->channel].core.max_age_us -
		                                      settings->poll_us);
	}
	if (!same)
		vetting_start(vetting);
	vetting->longest_hold_us = latest(spare_us / 2, 0);
}

/* The first value is a jump too. */
static bool is_jump(const struct trend *trend, double value)
{
	return isfinite(value) &&
	       !(fabs(value - trend->last) <= 2 * trend->step + JUMP_FRACTION * fabs(trend->last));
}

static void follow(struct trend *trend, double value)
{
	if (!isfinite(value))
		return;
	trend->step = fmax(STEP_DECAY * trend->step, fabs(value - trend->last));
	trend->last = value;
}

int64_t vetting_hold_us(struct vetting *vetting, const struct device *device)
{
	const struct device_settings *settings = &device->settings;
	int64_t hold_us = 0;

	/* An EZO circuit has no address, and the line to itself. */
	if (device->node.address == 0)
		return 0;
	vetting->jumped = false;
	for (int i = 0; i < settings->binding_count; i++) {
		struct sample sample = device_sample(device, &settings->bindings[i]);

		vetting->jumped |= is_jump(&vetting->values[i], sample.value) ||
		                   is_jump(&vetting->temperatures[i], sample.temperature);
	}
	if (vetting->suspect_polls > 0) {
		vetting->suspect_polls--;
		hold_us = SUSPECT_HOLD_LIMIT_US;
	} else if (vetting->jumped) {
		hold_us = earliest(JUMP_HOLD_US, vetting->longest_hold_us);
	}
	return earliest(hold_us, settings->timeout_us);
}

void vetting_learn(struct vetting *vetting, int binding, const struct sample *sample)
{
	follow(&vetting->values[binding], sample->value);
	follow(&vetting->temperatures[binding], sample->temperature);
}

bool vetting_spoil(struct vetting *vetting)
{
	bool fresh = !vetting->spoilt;

	vetting->spoilt = true;
	vetting->suspect_polls = SUSPECT_POLLS;
	return fresh;
}
