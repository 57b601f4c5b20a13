/* The jobs that people do at a probe, and the ways in which they get them wrong. */
#pragma once

#include "world.h"

/* Each plans the steps of the probe's job, which must be over. */
void job_hold(struct world *world, int probe);
void job_calibrate(struct world *world, int probe);
void job_release(struct world *world, int probe);

/* Puts "default" before the steps that are still to come. */
void job_take_back(struct world *world, int probe);

static inline bool job_is_over(const struct job *job)
{
	return job->next == job->count;
}
