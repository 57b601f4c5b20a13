#include "loop_fallback.h"

#include "channel.h"
#include "loop_settings.h"

bool loop_doses_at(const struct loop_state *loop, double output)
{
	if (loop->duty == DUTY_AERATOR)
		return output < 0 && loop->settings.dosing != DOSING_NO;
	return loop->duty != DUTY_OTHER;
}

double loop_running_level(const struct loop_state *loop)
{
	double level = loop_fault_level(&loop->settings, loop->duty);

	return level > 0 ? level : loop->settings.max;
}

static double fault_level(const struct loop_state *loop, double last)
{
	if (isinf(loop->settings.on_fault) && !isnan(last))
		return last;
	return loop_fault_level(&loop->settings, loop->duty);
}

static bool goes_off(const struct loop_state *loop, const struct channel_state *channel, bool doses)
{
	enum on_hold on_hold = loop->settings.on_hold;

	return channel_held_by_a_person(channel) &&
	       (on_hold == ON_HOLD_OFF || (on_hold == ON_HOLD_AUTO && doses));
}

/* A held tank that is the lowest of a vote must not keep air from the others, which are live. */
static bool calls_through_a_hold(const struct loop_state *loop, const struct channel_state *channel)
{
	return channel->voters && channel->hold == HOLD_NONE && channel->status == STATUS_OK &&
	       channel->reading.value < loop->settings.set_point;
}

static struct loop_fallback held_at(double output)
{
	return (struct loop_fallback){ LOOP_CAUSE_HOLD, output };
}

/* The order is that of a low or high relay's, in relay_demand.c. */
struct loop_fallback loop_fallback(const struct loop_state *loop,
                                   const struct channel_state *channel, double last)
{
	bool doses = loop_doses_at(loop, last), aerates = loop->duty == DUTY_AERATOR && !doses;
	double with_nothing_to_freeze = aerates ? loop_running_level(loop) : 0;
	bool hidden = channel->hidden_by != HOLD_NONE;

	if (channel->status == STATUS_DISABLED)
		return (struct loop_fallback){ LOOP_CAUSE_STOP,
			                       doses ? 0 : fault_level(loop, last) };
	if (channel_may_mislead(channel) && (aerates || doses))
		return held_at(with_nothing_to_freeze);
	if (doses && goes_off(loop, channel, doses))
		return held_at(0);
	if (status_is_fault(channel->status) || channel->faulted_in_hold)
		return (struct loop_fallback){ LOOP_CAUSE_FAULT, fault_level(loop, last) };
	if (aerates && calls_through_a_hold(loop, channel))
		return (struct loop_fallback){ LOOP_CAUSE_MODE };
	if (goes_off(loop, channel, doses))
		return held_at(0);
	if (channel->status == STATUS_STARTING && !hidden)
		return (struct loop_fallback){ LOOP_CAUSE_STOP, fault_level(loop, last) };
	if (!hidden)
		return (struct loop_fallback){ LOOP_CAUSE_MODE };
	return held_at(channel->status == STATUS_OK && !isnan(last) ? last
	                                                            : with_nothing_to_freeze);
}
