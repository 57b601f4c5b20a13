/* The calibration procedures: what each needs, and its arithmetic. */
#pragma once

#include "aquad/core/analyzer.h"
#include "buffers.h"
#include "convert.h"

enum value_rule { VALUE_NONE, VALUE_OPTIONAL, VALUE_NEEDED };

/* What a procedure works from. */
struct bench {
	const struct channel_state *channel;
	const struct calibration_step *step;
	const struct ph_points *points;
	const struct calibration *page; /* NULL for factory values */
	struct measurement mean;        /* over the averaging, for a procedure that averages */
};

struct procedure_rules {
	unsigned measures; /* a bit for each enum measure */
	enum value_rule value;
	bool averages;
	bool in_bucket; /* the probe is out of the process water, whatever the value */
	/* Changes the channel's present constants. NULL for a pH point, which is only noted. */
	bool (*solve)(const struct bench *bench, struct constants *constants, struct refusal *why);
};

extern const struct procedure_rules procedure_rules[PROCEDURE_COUNT];

/* Whether the probe is out of the process water for this step. */
bool procedure_is_in_bucket(const struct channel_state *channel,
                            const struct calibration_step *step);

/* Whether the sensor's own board must take the step too. */
bool procedure_is_on_board(const struct sample *sample, enum procedure procedure);

/* Whatever can be refused before the averaging begins. */
bool procedure_check(const struct bench *bench, struct refusal *why);
