/* What a calibration step's result would do to control, before it may be stored. */
#pragma once

#include "channel.h"

/* Fills in the run's readings and its warning, or its refusal. Returns its next phase. */
enum calibration_phase proposal_review(struct calibration_run *run, const struct channel *channel,
                                       const struct measurement *signal);
