/*
 * The loop's own gains may be anything, so a gentle PI takes their place during the test. At the
 * edge of the band its gain undoes the step. A plant on which that would oscillate is one that the
 * step alone would take out of the band.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "alarms/water.h"
#include "tuning_checks.h"
#include "tuning_step.h"

#define INTEGRAL_TIMES_PER_TEST 14

/* Runs of one, two and three slots, so that the reading is moved at several paces. */
static const char pattern[] = "+-++--+-+++---";
#define POINTS_PER_REPEAT ((int)strlen(pattern) * (TUNING_POINTS / TUNING_SLOTS))

struct tuning {
	struct tuning_run run;

	/* As they were at the start. */
	struct loop_settings settings;
	struct reading_basis basis;
	double reach[LOOP_SIDES]; /* NaN before the first step */
	int critical_alarms;

	struct loop_settings gentle;
	struct pid pid;
	int64_t sampled_us;
	int samples;
	int strays;              /* samples in a row outside the band */
	double earlier_integral; /* one repeat before the end */

	/* What has held since `stepped_us`, and its sums over the point so far. */
	int64_t stepped_us;
	double output, value;
	double output_sum, value_sum;
};

static int tested_loop(const struct plant *plant)
{
	for (int i = 0; i < plant->loop_count; i++)
		if (plant->loops[i].tested)
			return i;
	return NONE;
}

static void forget(struct analyzer *analyzer)
{
	for (int i = 0; i < analyzer->plant.loop_count; i++)
		analyzer->plant.loops[i].tested = false;
	free(analyzer->tuning);
	analyzer->tuning = NULL;
}

void tuning_follow_plant(struct analyzer *analyzer)
{
	if (tested_loop(&analyzer->plant) == NONE)
		forget(analyzer);
}

static struct loop_settings gentle_settings(const struct loop_settings *own,
                                            const struct tuning_request *request)
{
	struct loop_settings gentle = *own;

	gentle.gain = request->step / request->band;
	gentle.lower_gain = NAN;
	gentle.integral_us = request->duration_us / INTEGRAL_TIMES_PER_TEST;
	gentle.filter_us = request->duration_us / TUNING_POINTS;
	gentle.derivative_us = 0;
	gentle.neutral_zone = 0;
	return gentle;
}

/* The output that holds the reading where it is, as far as the loop knows. */
static double base_level(const struct loop *loop)
{
	return loop->state.settings.integral_us > 0 ? loop->state.integral : loop->level;
}

static void begin(struct tuning *test, const struct loop *loop, struct tuning_request request,
                  int64_t now_us)
{
	const struct loop_settings *settings = &loop->state.settings;

	test->run.phase = TUNING_RUNNING;
	test->run.request = request;
	test->run.started_us = test->stepped_us = now_us;
	test->settings = *settings;
	test->basis = loop->basis;
	test->reach[ACTION_RAISE] = test->reach[ACTION_LOWER] = NAN;
	test->gentle = gentle_settings(settings, &request);
	test->sampled_us = loop->sampled_us;
	test->output = loop->state.output;
	test->value = loop->state.value;
	pid_restart(&test->pid, test->value);
	pid_set_integral(&test->pid, &test->gentle, loop_clamp(settings, base_level(loop)));
}

bool analyzer_tuning_start(struct analyzer *analyzer, int index, struct tuning_request request,
                           int64_t now_us, struct refusal *why)
{
	struct plant *plant = &analyzer->plant;
	const struct loop *loop = &plant->loops[index].loop;
	const struct loop_settings *settings = &loop->state.settings;

	if (analyzer->tuning && analyzer->tuning->run.phase == TUNING_RUNNING)
		return refuse(why, "Loop %s is being tuned. Wait for that test to end, or stop it.",
		              analyzer->tuning->settings.name);
	if (isnan(request.band))
		request.band = tuning_default_band(plant_channel(plant, settings->channel),
		                                   settings->set_point);
	if (!tuning_check_start(analyzer, index, &request, why))
		return false;

	forget(analyzer);
	struct tuning *test = analyzer->tuning = calloc(1, sizeof(*test));
	if (!test)
		return refuse(why, "There is no memory for the test. Free some, and tune again.");
	plant->loops[index].tested = true;
	begin(test, loop, request, now_us);
	test->critical_alarms = INT_MAX;
	return tuning_check_alarms(analyzer, settings->channel, &test->critical_alarms, why);
}

const struct tuning_run *analyzer_tuning_run(const struct analyzer *analyzer, int loop)
{
	return loop != NONE && loop == tested_loop(&analyzer->plant) ? &analyzer->tuning->run
	                                                             : NULL;
}

void analyzer_tuning_close(struct analyzer *analyzer, int loop)
{
	const struct tuning_run *run = analyzer_tuning_run(analyzer, loop);

	if (!run)
		return;
	if (run->phase == TUNING_RUNNING)
		loop_resume(&analyzer->plant.loops[loop].loop);
	forget(analyzer);
}

/* When this many of the test's `parts` are over. */
static int64_t edge_us(const struct tuning_run *run, int count, int parts)
{
	return run->started_us + run->request.duration_us * count / parts;
}

static void record(struct tuning *test, int64_t now_us)
{
	struct tuning_run *run = &test->run;

	while (test->stepped_us < now_us && run->count < TUNING_POINTS) {
		int64_t end_us = edge_us(run, run->count + 1, TUNING_POINTS);
		int64_t until_us = earliest(end_us, now_us);
		double share = (double)(until_us - test->stepped_us) /
		               (double)(end_us - edge_us(run, run->count, TUNING_POINTS));

		test->output_sum += share * test->output;
		test->value_sum += share * test->value;
		test->stepped_us = until_us;
		if (until_us < end_us)
			break;
		run->points[run->count++] =
			(struct tuning_point){ (float)test->output_sum, (float)test->value_sum };
		test->output_sum = test->value_sum = 0;
	}
}

static void take_sample(struct tuning *test, const struct channel_state *channel)
{
	const struct loop_settings *gentle = &test->gentle;
	double value = water_now(channel, SOURCE_PRIMARY);

	if (isnan(value) || channel->sampled_us <= test->sampled_us)
		return;

	double dt = (double)(channel->sampled_us - test->sampled_us) / US_PER_S;
	pid_sample(&test->pid, gentle, value, dt);
	pid_integrate(&test->pid, gentle, dt, loop_min(gentle), gentle->max);
	test->value = value;
	test->sampled_us = channel->sampled_us;
	test->run.sample_us = (test->sampled_us - test->run.started_us) / ++test->samples;
	test->strays =
		fabs(value - gentle->set_point) > test->run.request.band ? test->strays + 1 : 0;
}

static int slot_of(const struct tuning_run *run)
{
	return run->count / (TUNING_POINTS / TUNING_SLOTS);
}

/* One sample outside the band may be a bubble. It takes the pattern off, and the next decides. */
static void drive(struct tuning *test, struct loop_input *input, double dt)
{
	const struct loop_settings *gentle = &test->gentle;
	bool up = pattern[slot_of(&test->run) % (int)strlen(pattern)] == '+';
	double step = test->strays > 0 ? 0 : test->run.request.step;
	double most = gentle->slew > 0 ? gentle->slew * dt : HUGE_VAL;
	double level = loop_clamp(gentle, pid_output(&test->pid, gentle));
	double output = loop_clamp(gentle, level + (up ? step : -step));

	test->output = fmin(fmax(output, test->output - most), test->output + most);
	input->tuning = true;
	input->level = level;
	input->integral = pid_integral(&test->pid, gentle);
	input->pattern = test->output - level;
}

static bool same_number(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

/* In all that bears on control. Its channel's index may change with any config. */
static bool same_settings(const struct loop_settings *a, const struct loop_settings *b)
{
	return a->set_point == b->set_point && a->action == b->action && a->gain == b->gain &&
	       same_number(a->lower_gain, b->lower_gain) && a->integral_us == b->integral_us &&
	       a->derivative_us == b->derivative_us && a->filter_us == b->filter_us &&
	       loop_min(a) == loop_min(b) && a->max == b->max && a->slew == b->slew &&
	       a->neutral_zone == b->neutral_zone && a->mode == b->mode && a->dosing == b->dosing;
}

static bool check_unchanged(struct tuning *test, const struct loop *loop,
                            const struct loop_input *input, struct refusal *why)
{
	if (!same_settings(&test->settings, &loop->state.settings))
		return refuse(why, "The loop's settings were changed during the test. Tune again.");
	if (!reading_basis_same(&test->basis, &loop->basis))
		return refuse(why,
		              "The loop's channel, its calibration or the probes that vote in it "
		              "changed during the test. Tune again when they are steady.");
	for (enum loop_action side = 0; side < LOOP_SIDES; side++) {
		if (isnan(test->reach[side]))
			test->reach[side] = input->reach[side].percent;
		if (test->reach[side] != input->reach[side].percent)
			return refuse(why,
			              "One of the loop's relays or outputs went out of service, "
			              "or came back. Tune again when all are in service.");
	}
	return true;
}

static bool check_band(const struct tuning *test, const struct channel_state *channel,
                       struct refusal *why)
{
	return test->strays < 2 ||
	       refuse(why,
	              "The reading went to %.*f, outside the band of %g around the set point. Give "
	              "a smaller --step, or a wider --band if the stock can bear it. If it ran the "
	              "wrong way, check the loop's action.",
	              water_shown(channel, SOURCE_PRIMARY, test->value).decimals, test->value,
	              test->run.request.band);
}

static bool may_go_on(struct analyzer *analyzer, int index, const struct loop_input *input)
{
	struct tuning *test = analyzer->tuning;
	const struct loop *loop = &analyzer->plant.loops[index].loop;
	struct refusal *why = &test->run.refusal;

	return tuning_check_control(&loop->state, why) && check_unchanged(test, loop, input, why) &&
	       tuning_check_relays(&analyzer->plant, index, test->run.request.duration_us, why) &&
	       check_band(test, input->channel, why) &&
	       tuning_check_alarms(analyzer, loop->state.settings.channel, &test->critical_alarms,
	                           why);
}

/*
 * The output that the water needs at the end. One repeat earlier, the mean over a whole repeat
 * tells that from the pattern. The integral has followed the load since, and no one sample moves it
 * far.
 */
static double final_level(const struct tuning *test)
{
	int repeat = POINTS_PER_REPEAT;
	const struct tuning_point *earlier = &test->run.points[TUNING_POINTS - repeat];
	double mean = 0;

	for (int i = -repeat / 2; i < repeat / 2; i++)
		mean += (double)earlier[i].output / repeat;
	return mean + pid_integral(&test->pid, &test->gentle) - test->earlier_integral;
}

static void tell_of_end(const struct analyzer *analyzer, const struct loop *loop)
{
	const struct tuning_run *run = &analyzer->tuning->run;
	char text[SENTENCE_SIZE] = "tuning test finished";

	if (run->phase == TUNING_ABORTED)
		print_text(text, sizeof(text), "tuning test ended early. %s", run->refusal.text);
	analyzer->reporter.tell(EVENT_LOOP, loop->state.settings.name, text,
	                        analyzer->reporter.userdata);
}

static void step_test(struct analyzer *analyzer, int index, struct loop_input input, int64_t now_us)
{
	struct tuning *test = analyzer->tuning;
	struct loop *loop = &analyzer->plant.loops[index].loop;
	double dt = (double)(now_us - test->stepped_us) / US_PER_S;

	record(test, now_us);
	take_sample(test, input.channel);
	drive(test, &input, dt);
	if (test->run.count <= TUNING_POINTS - POINTS_PER_REPEAT)
		test->earlier_integral = input.integral;
	loop_step(loop, &input, now_us);
	if (!may_go_on(analyzer, index, &input))
		test->run.phase = TUNING_ABORTED;
	else if (test->run.count == TUNING_POINTS)
		test->run.phase = TUNING_DONE;
	else
		return;
	if (test->run.phase == TUNING_DONE)
		loop->level = loop_clamp(&test->gentle, final_level(test));
	/* A reading that has strayed is met with the loop's whole gain, from the integral. */
	if (test->strays == 0)
		loop_resume(loop);
	tell_of_end(analyzer, loop);
}

int64_t tuning_step_loop(struct analyzer *analyzer, int index, struct loop_input input,
                         int64_t now_us)
{
	struct loop_slot *slot = &analyzer->plant.loops[index];
	const struct tuning_run *run = slot->tested ? &analyzer->tuning->run : NULL;

	if (run && run->phase == TUNING_RUNNING)
		step_test(analyzer, index, input, now_us);
	if (run && run->phase == TUNING_RUNNING)
		return edge_us(run, slot_of(run) + 1, TUNING_SLOTS);
	loop_step(&slot->loop, &input, now_us);
	return NEVER;
}
