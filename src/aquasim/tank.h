/* Water that several sensors may share, and a process that changes it as time passes. */
#pragma once

#include <systemd/sd-event.h>

#include "equipment.h"
#include "sensor.h"

/* What goes on in a kind of tank. Its keys are members of struct water. */
struct process {
	const struct key *keys; /* the last has no name */
	bool counts_pulses;     /* so it cannot make do with a coil that is polled */

	/* `drive` is what the equipment gives, from 0 to 1. No step is longer than a second. */
	void (*step)(struct water *water, double drive, double age_s, double step_s);
};

extern const struct process aeration, neutralization;

/* Its water stands still. The caller holds the one reference; NULL without memory. */
struct tank *tank_new(const struct water *water);
struct tank *tank_ref(struct tank *tank);
void tank_unref(struct tank *tank);

struct water *tank_water(struct tank *tank);

/* The keys of its process, or NULL. */
const struct key *tank_keys(const struct tank *tank);

/* Replaces its process and its equipment. A refusal changes nothing. */
bool tank_run(struct tank *tank, const struct process *process, const struct terminals *terminals,
              const char *const *pairs, sd_event *event_loop, struct refusal *why);

void tank_show(const struct tank *tank, struct text *text);
