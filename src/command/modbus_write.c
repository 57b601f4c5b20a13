/* What Modbus writes ask for. Settings take the path of every change, and actions follow them. */
#include <math.h>
#include <string.h>

#include "aquad/change/change.h"

struct write_change {
	struct change change;
	write_done_fn *done;
	void *token;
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

static bool check_actions(const struct control *control, const struct write_action *actions,
                          size_t count, struct refusal *why)
{
	uint32_t calibrated = 0;

	for (const struct write_action *action = actions; action < actions + count; action++) {
		if (control->stopping && action->kind != WRITE_SET)
			return refuse(why, "aquad is stopping.");
		if (!check_action(control->host.analyzer, action, why))
			return false;
		if (action->kind != WRITE_CALIBRATE)
			continue;
		if (calibrated >> action->index & 1)
			return refuse(why, "One write asks for two calibrations of one channel.");
		calibrated |= UINT32_C(1) << action->index;
	}
	return true;
}

static bool act(struct control *control, const char *door, const struct write_action *action)
{
	struct analyzer *analyzer = control->host.analyzer;
	struct calibration_step step = step_of(action);
	struct refusal ignored;

	switch (action->kind) {
	case WRITE_CLEAN:
		cleaning_request(control, door, action->index, &ignored);
		break;
	case WRITE_FORCE_RELAY:
		analyzer_force_relay(analyzer, action->index, action->value != 0, clock_now_us());
		break;
	case WRITE_DRIVE_OUTPUT:
		analyzer_drive_output(analyzer, action->index, action->value, clock_now_us());
		break;
	case WRITE_CALIBRATE:
		return step_start(control, door, action->index, &step, NULL);
	case WRITE_SET:
		break;
	}
	return true;
}

/* A master sees only an exception code, so the reason goes to the log. */
static void log_refusal(struct control *control, const char *door, const struct refusal *why)
{
	if (log_limit_allows(&control->door_log))
		log_warning("A write through %s is refused: %s", door, why->text);
}

static enum write_outcome carry_out(struct control *control, const char *door,
                                    const struct write_action *actions, size_t count)
{
	struct refusal why;
	bool done = true;

	if (!check_actions(control, actions, count, &why)) {
		log_refusal(control, door, &why);
		return WRITE_FAILED;
	}
	for (size_t i = 0; i < count; i++)
		done &= act(control, door, &actions[i]);
	control_step(control);
	return done ? WRITE_DONE : WRITE_FAILED;
}

static bool prepare(struct change *change)
{
	struct write_change *write = (struct write_change *)change;
	struct control *control = change->control;

	write->possible =
		write->reloads == control->reloads
			? check_actions(control, write->actions, write->count, &change->why)
			: refuse(&change->why, "The config was reloaded meanwhile.");
	if (!write->possible)
		return false;
	for (const struct write_action *action = write->actions;
	     action < write->actions + write->count; action++)
		if (action->kind == WRITE_SET &&
		    !overrides_set(&change->draft.overrides, control->file, action->path,
		                   action->text, &change->why))
			return false;
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct write_change *write = (struct write_change *)change;

	if (outcome == CHANGE_APPLIED) {
		write->done(
			carry_out(change->control, change->door.name, write->actions, write->count),
			write->token);
		return;
	}
	log_refusal(change->control, change->door.name, &change->why);
	write->done(outcome == CHANGE_REFUSED && write->possible ? WRITE_BAD_VALUE : WRITE_FAILED,
	            write->token);
}

static bool has_setting(const struct write_action *actions, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (actions[i].kind == WRITE_SET)
			return true;
	return false;
}

void control_write(struct control *control, const char *door, const struct write_action *actions,
                   size_t count, write_done_fn *done, void *token)
{
	static const struct change_kind kind = { prepare, finish };

	/* A forced relay must not wait behind someone else's save. */
	if (!has_setting(actions, count)) {
		done(carry_out(control, door, actions, count), token);
		return;
	}

	size_t size = count * sizeof(*actions);
	struct write_change *write = change_new(control, &kind, door, sizeof(*write) + size);
	if (!write) {
		done(WRITE_FAILED, token);
		return;
	}
	write->done = done;
	write->token = token;
	write->reloads = control->reloads;
	write->count = count;
	memcpy(write->actions, actions, size);
	change_submit(&write->change);
}
