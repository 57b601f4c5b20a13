/* The arithmetic of a PID in ideal form. Outputs are percent, and times seconds. */
#pragma once

#include "aquad/core/settings.h"

struct pid {
	double reading;  /* filtered */
	double slope;    /* of that, in a second */
	double integral; /* in units of output, so that a change of its time moves nothing */
};

/* Forgets the past readings, and keeps the integral. */
void pid_restart(struct pid *pid, double reading);

void pid_sample(struct pid *pid, const struct loop_settings *settings, double reading, double dt);

/* The integral stops where it would ask for an output outside `low` to `high`. */
void pid_integrate(struct pid *pid, const struct loop_settings *settings, double dt, double low,
                   double high);

/* Not limited. */
double pid_output(const struct pid *pid, const struct loop_settings *settings);

/* The same without the derivative's part, which is mostly noise near a limit. */
double pid_steady_output(const struct pid *pid, const struct loop_settings *settings);

/* Moves the integral so that the limited output is this. */
void pid_rebase(struct pid *pid, const struct loop_settings *settings, double output);

/* The output that the integral alone gives, and the other way round. */
double pid_integral(const struct pid *pid, const struct loop_settings *settings);
void pid_set_integral(struct pid *pid, const struct loop_settings *settings, double output);
