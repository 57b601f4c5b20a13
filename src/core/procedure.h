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
	struct measurement mean; /* over the averaging, for a procedure that averages */
};

struct procedure_rules {
	unsigned measures; /* a bit for each enum measure */
	enum value_rule value;
	bool averages;
	bool in_bucket; /* the probe is out of the process water */
	/* Changes the channel's present constants. NULL for a pH point, which is only noted. */
	bool (*solve)(const struct bench *bench, struct constants *constants, struct refusal *why);
};

extern const struct procedure_rules procedure_rules[PROCEDURE_COUNT];

/* Whatever can be refused before the averaging begins. */
bool procedure_check(const struct bench *bench, struct refusal *why);
