#include "native_loops.h"

#include <math.h>

/* With its words swapped, a round number comes out far smaller. */
#define LEAST_MEANT 1e-6

static const struct conf_entry *loop_entry(const struct row_ref *at)
{
	return &at->view->conf->loops[at->index].entry;
}

double native_loop_count(const struct row_ref *at)
{
	return at->view->unit->loops.count;
}

double native_set_point(const struct row_ref *at)
{
	return at->loop->settings.set_point;
}

/* A person gets a warning for an impossible set point, but a master sees only exceptions. */
enum exception native_set_set_point(const struct row_ref *at, double value,
                                    struct write_actions *actions)
{
	const struct loop_settings *loop = &at->loop->settings;

	if ((value != 0 && fabs(value) < LEAST_MEANT) ||
	    !channel_can_cross(analyzer_channel(at->view->analyzer, loop->channel), value))
		return write_actions_refuse(actions, EXCEPTION_VALUE,
		                            "loop %s could never reach a set point of %g; check "
		                            "the value, its unit and the word order",
		                            loop->name, value);
	return write_actions_set_float(actions, loop_entry(at), "set_point", value);
}

double native_loop_mode(const struct row_ref *at)
{
	return at->loop->settings.mode;
}

enum exception native_set_loop_mode(const struct row_ref *at, double value,
                                    struct write_actions *actions)
{
	return write_actions_set(actions, loop_entry(at), "mode", "%s",
	                         loop_mode_names[(int)value]);
}

double native_loop_cause(const struct row_ref *at)
{
	return at->loop->cause;
}

double native_loop_output(const struct row_ref *at)
{
	return at->loop->output;
}

double native_loop_reading(const struct row_ref *at)
{
	return at->loop->value;
}

double native_loop_limit(const struct row_ref *at)
{
	return at->loop->limit;
}

double native_manual(const struct row_ref *at)
{
	return at->loop->settings.manual;
}

enum exception native_set_manual(const struct row_ref *at, double value,
                                 struct write_actions *actions)
{
	return write_actions_set_float(actions, loop_entry(at), "manual", value);
}
