/*
 * change/ checks, saves, applies and logs every change to settings and stored state.
 * Sees a calibration step through: the averaging, the sensor's board, the save and the log.
 */
#pragma once

#include "aquad/base/log.h"
#include "aquad/change/pipeline.h"

struct calibration_result {
	bool accepted;
	const char *text; /* what was done, or why not; and what became of the hold */
	bool held;
	int points;                     /* pH points taken so far */
	const struct constants *before; /* of a step that was stored; else both are NULL */
	const struct constants *after;
	double value;        /* the step's, with "auto" and defaults filled in */
	const char *warning; /* also in `text`; or empty */
	const struct calibration_run *unconfirmed; /* a step that waits to be confirmed; or NULL */
	const char *unit;                          /* of its readings */
};

struct calibration_request {
	int channel;
	struct calibration_step step; /* it has passed analyzer_calibration_check() */
	bool confirmed; /* in place of a step: analyzer_calibration_confirm() has made a proposal */
	struct log_limit *refusals; /* limits how often a refusal is logged; or NULL */

	/* NULL; or called once, at the latest as the sensors are freed. `result` is borrowed. */
	void (*done)(const struct calibration_result *result, void *token);
	void *token;
};

/* Copies the request. False, with nothing begun, when out of memory. */
bool calibration_run_start(struct pipeline *pipeline, const char *door,
                           const struct calibration_request *request);

/* What each reply says of a calibration hold, after a space; empty when there is none. */
void calibration_hold_notice(const struct channel_state *channel, char text[SENTENCE_SIZE]);
