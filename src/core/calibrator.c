#include "calibrator.h"

#include <math.h>

#include "procedure.h"

#define ORP_STANDARD_MV 235
#define SHORTEST_DEFAULT_AVERAGE_US (10 * US_PER_S)
#define SOLIDS_AVERAGE_US (60 * US_PER_S)

static bool wants_zero(enum status status)
{
	return status == STATUS_NEEDS_ZERO || status == STATUS_BAD_ZERO;
}

static bool check_sensor(const struct channel *channel, enum procedure procedure,
                         struct refusal *why)
{
	const struct verdict *verdict = &channel->verdict;
	const struct sample *sample = &channel->state.sample;

	if (verdict->status == STATUS_OK)
		return true;
	if (procedure == PROCEDURE_ZERO && wants_zero(verdict->status))
		return sample->status == STATUS_OK || sample->board_zeroes ||
		       refuse(why,
		              "The sensor's own analyzer wants this zero, and takes it only at "
		              "its keypad. Zero it there.");
	/* The fault is then in our own arithmetic, which factory values may cure. */
	if (procedure == PROCEDURE_DEFAULT && !isnan(channel->measurement.x))
		return true;
	return refuse(why, "Calibration needs a working sensor (%s: %s%s%s). %s",
	              channel->state.settings.name, status_in_words(verdict->status),
	              *verdict->detail ? ", " : "", verdict->detail,
	              wants_zero(verdict->status) ? "Run \"zero\" first."
	                                          : "Try again once it reads.");
}

bool calibrator_check(const struct calibrator *calibrator, const struct channel *channel,
                      const struct calibration_step *step, struct refusal *why)
{
	struct bench bench = { &channel->state, step, &calibrator->points };

	if (calibrator->run.phase != CALIBRATION_IDLE)
		return refuse(why,
		              "\"%s\" is under way on this channel. Wait for it, or \"cancel\" it.",
		              procedure_names[calibrator->run.step.procedure]);
	if (channel->cleaning && procedure_rules[step->procedure].averages)
		return refuse(why,
		              "The sensor is being cleaned. Try again when the cycle is over.");
	if (channel->state.measure == MEASURE_UNKNOWN)
		return check_sensor(channel, PROCEDURE_ADJUST, why);
	return procedure_check(&bench, why) && check_sensor(channel, step->procedure, why);
}

static int64_t default_average_us(const struct channel_state *channel)
{
	if (channel->measure == MEASURE_TSS)
		return SOLIDS_AVERAGE_US;
	return latest(channel->settings.dampening_us, SHORTEST_DEFAULT_AVERAGE_US);
}

static void renew_attended_hold(const struct calibration_step *step, struct channel *channel,
                                int64_t now_us)
{
	if (step->attended &&
	    (procedure_rules[step->procedure].in_bucket || now_us < channel->attended_until_us))
		channel->attended_until_us = now_us + BUCKET_HOLD_US;
}

void calibrator_start(struct calibrator *calibrator, struct channel *channel,
                      const struct calibration_step *step, int64_t now_us)
{
	struct calibration_run *run = &calibrator->run;

	*run = (struct calibration_run){
		.phase = CALIBRATION_AVERAGING,
		.step = *step,
		.started_us = now_us,
		.points = calibrator->points.count,
		.sensor = channel_sensor(channel),
	};
	if (step->procedure == PROCEDURE_OFFSET && isnan(step->value))
		run->step.value = channel->measurement.factor * ORP_STANDARD_MV;
	if (!procedure_rules[step->procedure].averages)
		run->step.average_us = 0;
	else if (step->average_us == 0)
		run->step.average_us = default_average_us(&channel->state);

	calibrator->samples = (struct steadiness){ 0 };
	calibrator->heard = false;
	channel->calibrating = run->step.average_us > 0;
	renew_attended_hold(step, channel, now_us);
}

static void forget_points(struct calibrator *calibrator)
{
	calibrator->points.count = calibrator->run.points = 0;
}

void calibrator_cancel(struct calibrator *calibrator, const char *reason)
{
	forget_points(calibrator);
	if (calibrator->run.phase != CALIBRATION_AVERAGING)
		return;
	calibrator->run.phase = CALIBRATION_REFUSED;
	refuse(&calibrator->run.refusal, "%s", reason);
}

void calibrator_sample(struct calibrator *calibrator, const struct channel *channel, int64_t now_us)
{
	struct calibration_run *run = &calibrator->run;

	if (run->phase != CALIBRATION_AVERAGING && run->points == 0)
		return;

	struct sensor_id sensor = channel_sensor(channel);
	if (!sensor_id_equal(&sensor, &run->sensor))
		calibrator_cancel(calibrator,
		                  "The sensor was swapped during the step. Start again.");
	if (run->phase != CALIBRATION_AVERAGING)
		return;
	if (!check_sensor(channel, run->step.procedure, &run->refusal)) {
		run->phase = CALIBRATION_REFUSED;
		return;
	}
	calibrator->heard = true;
	/* A board that wants a zero gives no signal meanwhile. */
	if (!isnan(channel->measurement.x))
		steadiness_add(&calibrator->samples, &channel->measurement,
		               (double)(now_us - run->started_us) / US_PER_S);
}

static enum calibration_phase note_point(struct calibrator *calibrator,
                                         const struct channel_state *channel)
{
	struct calibration_run *run = &calibrator->run;
	const struct measurement *mean = &calibrator->samples.mean;

	if (!ph_points_add(&calibrator->points, channel->settings.buffers, mean->x,
	                   measurement_ph_celsius(mean), run->step.value, &run->refusal))
		return CALIBRATION_REFUSED;
	run->points = calibrator->points.count;
	run->step.value = calibrator->points.items[run->points - 1].ph;
	return CALIBRATION_NOTED;
}

static enum calibration_phase conclude(struct calibrator *calibrator,
                                       const struct channel_state *channel)
{
	struct calibration_run *run = &calibrator->run;
	const struct procedure_rules *rules = &procedure_rules[run->step.procedure];
	struct bench bench = { channel, &run->step, &calibrator->points, calibrator->samples.mean };

	if (!steadiness_check(&calibrator->samples, channel, &run->refusal))
		return CALIBRATION_REFUSED;
	if (!rules->solve)
		return note_point(calibrator, channel);

	run->proposed = channel->constants;
	run->zero_on_board = run->step.procedure == PROCEDURE_ZERO && channel->sample.board_zeroes;
	if (rules->solve(&bench, &run->proposed, &run->refusal) &&
	    constants_check(&run->proposed, channel->measure, channel->settings.min_slope_percent,
	                    &run->refusal))
		return CALIBRATION_PROPOSED;
	if (run->step.procedure == PROCEDURE_FINISH)
		forget_points(calibrator);
	return CALIBRATION_REFUSED;
}

int64_t calibrator_step(struct calibrator *calibrator, struct channel *channel, int64_t now_us)
{
	struct calibration_run *run = &calibrator->run;
	int64_t ends_us = run->started_us + run->step.average_us;

	if (run->phase == CALIBRATION_AVERAGING) {
		if (!check_sensor(channel, run->step.procedure, &run->refusal))
			run->phase = CALIBRATION_REFUSED;
		else if (now_us >= ends_us && (calibrator->heard || run->step.average_us == 0))
			run->phase = conclude(calibrator, &channel->state);
		else
			return if_later(ends_us, now_us);
		renew_attended_hold(&run->step, channel, now_us);
	}

	/* Until a proposal is in force, the reading would be of the old calibration. */
	channel->calibrating &= run->phase == CALIBRATION_PROPOSED;
	if (run->phase == CALIBRATION_IDLE && now_us >= channel->attended_until_us)
		forget_points(calibrator);
	return NEVER;
}

void calibrator_close(struct calibrator *calibrator, bool stored)
{
	if (stored)
		forget_points(calibrator);
	calibrator->run.phase = CALIBRATION_IDLE;
}
