/* What Modbus writes ask for. Settings take the path of every change, and actions follow them. */
#include <math.h>
#include <string.h>

#include "aquad/change/calibration_run.h"
#include "aquad/change/change.h"
#include "handlers.h"

struct write_change {
	struct change change;
	struct dispatcher *dispatcher;
	write_done_fn *done;
	unsigned reloads;
	bool possible; /* so a refusal is of a value */
	size_t count;
	struct write_action actions[];
};

static struct calibration_step step_of(const struct write_action *action)
{
	return (struct calibration_step){ action->procedure, action->value, NAN, NAN };
}

static bool check_action(const struct analyzer *analyzer, const struct write_action *action,
                         struct refusal *why)
{
	const struct relay_state *relay = analyzer_relay(analyzer, action->index);
	const struct output_state *output = analyzer_output(analyzer, action->index);
	struct calibration_step step = step_of(action);

	switch (action->kind) {
	case WRITE_FORCE_RELAY:
		return relay_is_remote(&relay->settings) ||
		       refuse(why, "Relay %s is not under Modbus control.", relay->settings.name);
	case WRITE_DRIVE_OUTPUT:
		return output_is_remote(&output->settings) ||
		       refuse(why, "Output %s is not under Modbus control.", output->settings.name);
	case WRITE_CALIBRATE:
		return analyzer_calibration_check(analyzer, action->index, &step, why);
	default:
		return true;
	}
}

static bool check_actions(const struct dispatcher *dispatcher, const struct write_action *actions,
                          size_t count, struct refusal *why)
{
	uint32_t calibrated = 0;

	for (const struct write_action *action = actions; action < actions + count; action++) {
		if (pipeline_is_stopping(dispatcher->host.pipeline) && action->kind != WRITE_SET)
			return refuse(why, "aquad is stopping.");
		if (!check_action(dispatcher->host.analyzer, action, why))
			return false;
		if (action->kind != WRITE_CALIBRATE)
			continue;
		if (calibrated >> action->index & 1)
			return refuse(why, "One write asks for two calibrations of one channel.");
		calibrated |= UINT32_C(1) << action->index;
	}
	return true;
}

static bool act(struct dispatcher *dispatcher, const char *door, const struct write_action *action)
{
	struct analyzer *analyzer = dispatcher->host.analyzer;
	struct calibration_request request = { action->index, step_of(action),
		                               .refusals = &dispatcher->door_log };
	struct refusal ignored;

	switch (action->kind) {
	case WRITE_CLEAN:
		cleaning_request(dispatcher, door, action->index, &ignored);
		break;
	case WRITE_FORCE_RELAY:
		analyzer_force_relay(analyzer, action->index, action->value != 0, clock_now_us());
		break;
	case WRITE_DRIVE_OUTPUT:
		analyzer_drive_output(analyzer, action->index, action->value, clock_now_us());
		break;
	case WRITE_CALIBRATE:
		return calibration_run_start(dispatcher->host.pipeline, door, &request);
	case WRITE_ACKNOWLEDGE:
		acknowledge_alarms(dispatcher, door, action->channels);
		break;
	case WRITE_SET:
		break;
	}
	return true;
}

/* A master sees only an exception code, so the reason goes to the log. */
static void log_refusal(struct dispatcher *dispatcher, const char *door, const struct refusal *why)
{
	if (log_limit_allows(&dispatcher->door_log))
		log_warning("A write through %s is refused: %s", door, why->text);
}

static enum write_outcome carry_out(struct dispatcher *dispatcher, const char *door,
                                    const struct write_action *actions, size_t count)
{
	struct refusal why;
	bool done = true;

	if (!check_actions(dispatcher, actions, count, &why)) {
		log_refusal(dispatcher, door, &why);
		return WRITE_FAILED;
	}
	for (size_t i = 0; i < count; i++)
		done &= act(dispatcher, door, &actions[i]);
	pipeline_step(dispatcher->host.pipeline);
	return done ? WRITE_DONE : WRITE_FAILED;
}

static bool prepare(struct change *change)
{
	struct write_change *write = (struct write_change *)change;

	write->possible = write->reloads == pipeline_reloads(change->pipeline)
	                          ? check_actions(write->dispatcher, write->actions, write->count,
	                                          &change->why)
	                          : refuse(&change->why, "The config was reloaded meanwhile.");
	if (!write->possible)
		return false;
	for (const struct write_action *action = write->actions;
	     action < write->actions + write->count; action++)
		if (action->kind == WRITE_SET &&
		    !change_set(change, action->path, action->text, &change->why))
			return false;
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct write_change *write = (struct write_change *)change;

	if (outcome == CHANGE_APPLIED) {
		write->done(
			carry_out(write->dispatcher, change->door, write->actions, write->count),
			change->token);
		return;
	}
	log_refusal(write->dispatcher, change->door, &change->why);
	write->done(outcome == CHANGE_REFUSED && write->possible ? WRITE_BAD_VALUE : WRITE_FAILED,
	            change->token);
}

static bool has_setting(const struct write_action *actions, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (actions[i].kind == WRITE_SET)
			return true;
	return false;
}

void dispatcher_write(void *userdata, const char *door, const struct write_action *actions,
                      size_t count, write_done_fn *done, void *token)
{
	static const struct change_kind kind = { prepare, finish, .converts_units = true };
	struct dispatcher *dispatcher = userdata;

	/* A forced relay must not wait behind someone else's save. */
	if (!has_setting(actions, count)) {
		done(carry_out(dispatcher, door, actions, count), token);
		return;
	}

	size_t size = count * sizeof(*actions);
	struct write_change *write =
		change_new(dispatcher->host.pipeline, &kind, door, sizeof(*write) + size);
	if (!write) {
		done(WRITE_FAILED, token);
		return;
	}
	write->done = done;
	write->change.token = token;
	write->dispatcher = dispatcher;
	write->reloads = pipeline_reloads(dispatcher->host.pipeline);
	write->count = count;
	memcpy(write->actions, actions, size);
	change_submit(&write->change);
}
