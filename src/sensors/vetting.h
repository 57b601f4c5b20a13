/*
 * Whether a poll may be believed. When two devices share an address, the first reply looks sound,
 * and only the second gives it away. So a poll that is in any doubt is held back while the line is
 * watched; the others are handed on at once. No I/O and no clock.
 */
#pragma once

#include "aquad/config/conf.h"
#include "device.h"

struct trend {
	double last;
	double step; /* the largest change of late */
};

struct vetting {
	int64_t longest_hold_us;          /* for a jump: any longer, and a reading might go stale */
	int64_t held_until_us;            /* NEVER unless a poll is held back */
	bool spoilt;                      /* the present poll, or else the last */
	bool jumped;                      /* the last poll's readings did */
	int suspect_polls;                /* this many more must be clean */
	struct trend values[MAX_ENTRIES]; /* by binding */
	struct trend temperatures[MAX_ENTRIES];
};

void vetting_start(struct vetting *vetting);

/* If the sensors are no longer the same, it starts afresh, and drops a poll that is held back. */
void vetting_configure(struct vetting *vetting, const struct device_settings *old,
                       const struct device_settings *settings, const struct conf *conf);

/* How long the device's finished poll must be held back; mostly 0. */
int64_t vetting_hold_us(struct vetting *vetting, const struct device *device);

/* The sample of this binding is handed on. */
void vetting_learn(struct vetting *vetting, int binding, const struct sample *sample);

/* A reply came that nobody asked for. False if the poll was spoilt already. */
bool vetting_spoil(struct vetting *vetting);
