/*
 * What keys imply and demand of each other. A Modbus client changes one key at a time, so a key
 * that is merely unused draws a warning; an error is for what would run wrongly.
 */
#pragma once

#include "../keys/keys.h"

/* The entry under review. */
struct review {
	const struct conf *conf;
	const struct conf_entry *entry;
	struct report *report;
};

#define review_error(review, key, ...)                                                             \
	conf_error((review).conf, (review).entry, key, (review).report, __VA_ARGS__)
#define review_warning(review, key, ...)                                                           \
	conf_warning((review).conf, (review).entry, key, (review).report, __VA_ARGS__)

/* A list of keys for the functions below. */
#define KEYS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Whether one of the keys has been reported already, so that its value means nothing. */
bool any_refused(const struct conf_entry *entry, const char *const *keys);

/* Whether one of the keys has a value from `set`, the panel or a Modbus master. */
bool any_set_at_run_time(const struct conf_entry *entry, const char *const *keys);

/* An error for each key that is not given: "missing; `reason`". */
void review_require(struct review review, const char *const *keys, const char *reason);

/* A warning for each key that is given, and not as its default: "has no effect `reason`". */
void review_unused(struct review review, const char *const *keys, const char *reason);

/* An error if an earlier entry of the section has the same value for `key`. */
void review_unique(struct review review, int index, const char *key);

/* A blower's set points in mg/L lie under this, and no fish lives at so few percent. */
#define LEAST_AERATED_PERCENT 15

/* What a channel can read. It has no ends while the measure is unknown. */
struct span {
	double min;
	double max;
	const char *unit;
};

struct span span_of(const struct channel_settings *channel, enum source source);

/* Unknown for NONE too. */
enum measure measure_of(const struct conf *conf, int channel);

/* NULL for NONE, and for a loop whose channel or purpose has been reported as wrong. */
const struct loop_settings *usable_loop(const struct conf *conf, int index);

/* The usable loop that it follows; or NULL. */
const struct loop_settings *loop_of_relay(const struct conf *conf,
                                          const struct relay_settings *relay);
const struct loop_settings *loop_of_output(const struct conf *conf,
                                           const struct output_settings *output);

/* A relay's settings, with what its loop gives it if it follows one. */
struct relay_settings relay_in_effect(const struct conf *conf, int index);

/* What one side of a loop is for. */
enum duty side_duty(const struct loop_settings *loop, enum loop_action side, enum measure measure);

/* Checks the side of a relay or an output on the loop `index`, and fills in the only one. */
void resolve_side(struct review review, int index, enum loop_action *side);

/* The shares of conf_advise() for loops and their stages, and for whatever doses. */
void advise_loops(const struct conf *conf, struct report *report);
void advise_dosing(const struct conf *conf, struct report *report);

/* The alarms' share. */
void advise_alarms(const struct conf *conf, struct report *report);

/* The modules' share. */
void advise_modules(const struct conf *conf, struct report *report);

/* False if its bus or its model has been reported as wrong. */
bool module_is_usable(const struct conf_module *module);

/* A bit for each channel that it needs a reading or a temperature from, at any remove. */
uint32_t channels_needed_by(const struct conf *conf, int index);

/* In place of the rules for a sensor; and for a channel that has one. */
void resolve_vote(struct conf *conf, int index, struct report *report);
void refuse_vote_keys(struct review review);

/* After the entries that have points. */
void resolve_points(struct conf *conf, struct report *report);

void resolve_channel(struct conf *conf, int index, struct report *report);
void resolve_input(struct conf *conf, int index, struct report *report);
void resolve_module(struct conf *conf, int index, struct report *report);
void resolve_alarm(struct conf *conf, int index, struct report *report);
void resolve_loop(struct conf *conf, int index, struct report *report);
void resolve_relay(struct conf *conf, int index, struct report *report);
void resolve_cleaning(struct conf *conf, int index, struct report *report);
void resolve_output(struct conf *conf, int index, struct report *report);
void resolve_bus(struct conf *conf, int index, struct report *report);
void resolve_port(struct conf *conf, int index, struct report *report);
void resolve_web(struct conf *conf, int index, struct report *report);
void resolve_unit(struct conf *conf, int index, struct report *report);
