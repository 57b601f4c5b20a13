/* A kind of sensor: what a channel's `probe` names. */
#pragma once

#include "aquad/sensors/probe_info.h"

#define MEASURE_BIT(measure) (1U << (measure))

struct description;
struct driver;

struct probe {
	struct probe_info info;      /* with address 0, it needs a port to itself */
	const struct driver *driver; /* NULL for one with no bus, or a description with errors */
	bool has_thermometer;
	int inputs;
	int typed_inputs; /* so many inputs, from the first, tell what they measure */
	struct description *description; /* NULL for a built-in driver */
};

extern const struct probe insite_4000_probe;
extern const struct probe insite_dca24_probe;
extern const struct probe insite_1000_probe;
extern const struct probe ezo_probe;
extern const struct probe analog_probe;
extern const struct probe current_loop_probe;
extern const struct probe w1_probe;
extern const struct probe vote_probe;

/* A described probe is counted, so that it outlasts its catalog while a bus uses it. */
const struct probe *probe_ref(const struct probe *probe);
void probe_unref(const struct probe *probe);

/* Whether the two are read in the same way. */
bool probe_equal(const struct probe *a, const struct probe *b);

/* The probe's one measure; unknown where it has several. */
enum measure probe_sole_measure(const struct probe *probe);
