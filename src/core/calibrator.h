/* Takes one channel through a calibration step, from its checks to a proposal. Start it zeroed. */
#pragma once

#include "aquad/core/analyzer.h"
#include "buffers.h"
#include "channel.h"
#include "steadiness.h"

struct calibrator {
	struct calibration_run run;
	struct sensor_id sensor; /* as it told itself at the start of the step */
	struct steadiness samples;
	int heard; /* samples since the step began */
	struct ph_points points;
	int64_t concluded_us;
	bool unconfirmed; /* the last run ended so, and nothing has made its result void */
	struct constants constants; /* that it was worked out from */
};

bool calibrator_check(const struct calibrator *calibrator, const struct channel *channel,
                      const struct calibration_step *step, struct refusal *why);
void calibrator_start(struct calibrator *calibrator, struct channel *channel,
                      const struct calibration_step *step, int64_t now_us);

/* After the channel has taken a sample. */
void calibrator_sample(struct calibrator *calibrator, const struct channel *channel,
                       int64_t now_us);

/* Returns when it must run again. */
int64_t calibrator_step(struct calibrator *calibrator, struct channel *channel,
                        const struct calibration_book *book, int64_t now_us);

/* Refuses a step that is averaging, for this reason, and forgets the pH points. */
void calibrator_cancel(struct calibrator *calibrator, const char *reason);

bool calibrator_confirm(struct calibrator *calibrator, const struct channel *channel,
                        int64_t now_us, struct refusal *why);
void calibrator_close(struct calibrator *calibrator, bool stored);
