/* Whether a fit is good enough to tune by, and what to do if it is not. */
#include "search.h"

#define LEAST_EXPLAINED 0.3
#define LEAST_EVIDENCE 50.0
#define LATEST_ANSWER_SLOTS 4.0
#define QUICKEST_PLANT_POINTS 2.0

#define CHECK_THE_ACTUATOR                                                                         \
	"Check that the loop's relay or output drives the right equipment, that this runs, and "   \
	"that the probe is in the same water."

static bool check_record(const struct tuner_record *record, struct refusal *why)
{
	bool output_moved = false, value_moved = false;

	if (record->count < TUNING_POINTS / 2 || record->count > TUNING_POINTS ||
	    !(record->point_s > 0))
		return refuse(why, "The test's record is not whole. Tune again.");
	for (const struct tuning_point *point = record->points;
	     point < record->points + record->count; point++) {
		if (!isfinite(point->output) || !isfinite(point->value))
			return refuse(why, "The test's record is not whole. Tune again.");
		output_moved |= point->output != record->points->output;
		value_moved |= point->value != record->points->value;
	}
	if (!(record->sample_s > 0) ||
	    record->sample_s * TUNING_FEWEST_SAMPLES > record->count * record->point_s)
		return refuse(why,
		              "The test had too few samples to learn from. Poll the probe more "
		              "often, or give a longer --duration.");
	if (!output_moved)
		return refuse(why,
		              "The test learnt nothing: the output did not move. Tune when the "
		              "load needs a middling output.");
	return value_moved || refuse(why, "The test learnt nothing: the reading did not move at "
	                                  "all. " CHECK_THE_ACTUATOR);
}

static bool check_fit(const struct tuner_record *record, const struct fit *fit, struct refusal *why)
{
	const struct tuner_model *model = &fit->model;
	double slot_s = record->count * record->point_s / TUNING_SLOTS;
	bool lowers = model->gain < 0;

	if (!(model->explained >= LEAST_EXPLAINED && fit->evidence >= LEAST_EVIDENCE))
		return refuse(why,
		              "The test learnt nothing: the reading did not follow the "
		              "output. " CHECK_THE_ACTUATOR " If so, give a larger --step or a "
		              "longer --duration.");
	if (model_delay_s(model) > LATEST_ANSWER_SLOTS * slot_s)
		return refuse(why,
		              "The reading answers too late for so short a test. Tune again with "
		              "four times the --duration.");
	if (lowers && record->action == ACTION_BOTH)
		return refuse(why, "The reading went the wrong way: the raise side lowers it. Swap "
		                   "the side of the loop's relays or outputs, and tune again.");
	if (lowers != (record->action == ACTION_LOWER))
		return refuse(why,
		              "The reading went the wrong way: more output %ss it. Set the loop's "
		              "action to \"%s\", and tune again.",
		              lowers ? "lower" : "raise", lowers ? "lower" : "raise");
	if (model->long_lag_s + model_delay_s(model) < QUICKEST_PLANT_POINTS * record->point_s &&
	    record->sample_s < record->point_s / 2)
		return refuse(why,
		              "The reading answers too quickly for so long a test to show how. "
		              "Tune again with a tenth of the --duration.");
	return true;
}

bool tuner_tune(const struct tuner_record *record, struct tuner_result *result, struct refusal *why)
{
	struct fit fit;

	*result = (struct tuner_result){ 0 };
	if (!check_record(record, why))
		return false;
	fit_record(record, &fit);
	result->fitted = true;
	result->model = fit.model;
	for (int i = 0; i < record->count; i++)
		result->curve[i] = (float)((double)record->points[i].value - fit.residuals[i]);
	if (!check_fit(record, &fit, why))
		return false;
	result->gains = search_gains(record, &fit);
	return true;
}
