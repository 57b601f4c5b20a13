/* What Modbus writes ask for. Settings take the path of every change, and actions follow them. */
#include <math.h>
#include <string.h>

#include "change.h"

struct order_change {
	struct change change;
	order_done_fn *done;
	void *token;
	unsigned reloads;
	bool possible; /* so a refusal is of a value */
	size_t count;
	struct order orders[];
};

static struct calibration_step step_of(const struct order *order)
{
	return (struct calibration_step){ order->procedure, order->value, NAN, NAN };
}

static bool check_action(const struct analyzer *analyzer, const struct order *order,
                         struct refusal *why)
{
	const struct relay_state *relay = analyzer_relay(analyzer, order->index);
	const struct output_state *output = analyzer_output(analyzer, order->index);
	struct calibration_step step = step_of(order);

	switch (order->kind) {
	case ORDER_FORCE_RELAY:
		return relay_is_remote(&relay->settings) ||
		       refuse(why, "Relay %s is not under Modbus control.", relay->settings.name);
	case ORDER_DRIVE_OUTPUT:
		return output_is_remote(&output->settings) ||
		       refuse(why, "Output %s is not under Modbus control.", output->settings.name);
	case ORDER_CALIBRATE:
		return analyzer_calibration_check(analyzer, order->index, &step, why);
	default:
		return true;
	}
}

static bool check_actions(const struct control *control, const struct order *orders, size_t count,
                          struct refusal *why)
{
	uint32_t calibrated = 0;

	for (const struct order *order = orders; order < orders + count; order++) {
		if (control->stopping && order->kind != ORDER_SET)
			return refuse(why, "aquad is stopping.");
		if (!check_action(control->host.analyzer, order, why))
			return false;
		if (order->kind != ORDER_CALIBRATE)
			continue;
		if (calibrated >> order->index & 1)
			return refuse(why, "One write asks for two calibrations of one channel.");
		calibrated |= UINT32_C(1) << order->index;
	}
	return true;
}

static bool act(struct control *control, const char *door, const struct order *order)
{
	struct analyzer *analyzer = control->host.analyzer;
	struct calibration_step step = step_of(order);
	struct refusal ignored;

	switch (order->kind) {
	case ORDER_CLEAN:
		cleaning_request(control, door, order->index, &ignored);
		break;
	case ORDER_FORCE_RELAY:
		analyzer_force_relay(analyzer, order->index, order->value != 0, clock_now_us());
		break;
	case ORDER_DRIVE_OUTPUT:
		analyzer_drive_output(analyzer, order->index, order->value, clock_now_us());
		break;
	case ORDER_CALIBRATE:
		return step_start(control, door, order->index, &step, NULL);
	case ORDER_SET:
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

static enum order_outcome carry_out(struct control *control, const char *door,
                                    const struct order *orders, size_t count)
{
	struct refusal why;
	bool done = true;

	if (!check_actions(control, orders, count, &why)) {
		log_refusal(control, door, &why);
		return ORDER_FAILED;
	}
	for (size_t i = 0; i < count; i++)
		done &= act(control, door, &orders[i]);
	control_step(control);
	return done ? ORDER_DONE : ORDER_FAILED;
}

static bool prepare(struct change *change)
{
	struct order_change *write = (struct order_change *)change;
	struct control *control = change->control;

	write->possible =
		write->reloads == control->reloads
			? check_actions(control, write->orders, write->count, &change->why)
			: refuse(&change->why, "The config was reloaded meanwhile.");
	if (!write->possible)
		return false;
	for (const struct order *order = write->orders; order < write->orders + write->count;
	     order++)
		if (order->kind == ORDER_SET &&
		    !overrides_set(&change->draft.overrides, control->file, order->path,
		                   order->text, &change->why))
			return false;
	return true;
}

static void finish(struct change *change, enum change_outcome outcome)
{
	struct order_change *write = (struct order_change *)change;

	if (outcome == CHANGE_APPLIED) {
		write->done(
			carry_out(change->control, change->door.name, write->orders, write->count),
			write->token);
		return;
	}
	log_refusal(change->control, change->door.name, &change->why);
	write->done(outcome == CHANGE_REFUSED && write->possible ? ORDER_BAD_VALUE : ORDER_FAILED,
	            write->token);
}

static bool has_setting(const struct order *orders, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (orders[i].kind == ORDER_SET)
			return true;
	return false;
}

void control_order(struct control *control, const char *door, const struct order *orders,
                   size_t count, order_done_fn *done, void *token)
{
	static const struct change_kind kind = { prepare, finish };

	/* A forced relay must not wait behind someone else's save. */
	if (!has_setting(orders, count)) {
		done(carry_out(control, door, orders, count), token);
		return;
	}

	size_t size = count * sizeof(*orders);
	struct order_change *write = change_new(control, &kind, door, sizeof(*write) + size);
	if (!write) {
		done(ORDER_FAILED, token);
		return;
	}
	write->done = done;
	write->token = token;
	write->reloads = control->reloads;
	write->count = count;
	memcpy(write->orders, orders, size);
	change_submit(&write->change);
}
