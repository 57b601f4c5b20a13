/* What a tuning test has found, for people and for programs. */
#pragma once

#include "aquad/tuner/tuner.h"
#include "result.h"

/* `test` is the daemon's last result, and `points` are the TUNING_POINTS of its record. */
void tune_print_chart(const json_t *test, const struct tuning_point *points,
                      const struct tuner_result *fit);

/* Of one that is not `trusted`, only how well it fits. */
void tune_print_model(const json_t *test, const struct tuner_model *model, bool trusted);
json_t *tune_model_json(const struct tuner_model *model);

/* The present lower_gain as a share of gain, which new gains keep; NaN for none. */
double tune_lower_share(const json_t *test);

/* In the shape of the test's own `gains`, and rounded as they will be set. */
json_t *tune_gains_json(const json_t *test, const struct tuner_gains *found);

/* Beside the present ones. */
void tune_print_gains(const json_t *test, const json_t *gains);

/* The `set` that applies them. */
json_t *tune_set_request(const json_t *test, const json_t *gains);

/* The test's reading, with its unit: "2.03 mg/L". */
struct words tune_reading_words(const json_t *test, double value);
