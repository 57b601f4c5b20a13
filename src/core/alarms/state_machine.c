/* ISA-18.2's states. The next one follows from the present one and the change, and nothing else. */
#include "aquad/core/alarm.h"

struct alarm_state alarm_state_next(struct alarm_state state, enum alarm_change change,
                                    enum alarm_memory memory)
{
	switch (change) {
	case ALARM_RAISED:
		state.raised = state.active = state.unacknowledged = true;
		break;
	case ALARM_CLEARED:
		state.raised = false;
		state.unacknowledged &= memory != ALARM_FORGETS;
		state.active &= state.unacknowledged && memory == ALARM_STAYS_ACTIVE;
		break;
	case ALARM_ACKNOWLEDGED:
		state.unacknowledged = false;
		state.active = state.raised;
		break;
	case ALARM_SHELVED:
		state.shelved = true;
		break;
	case ALARM_UNSHELVED:
		/* Whoever shelved it may have gone home. */
		state.unacknowledged |= state.shelved && state.active;
		state.shelved = false;
		break;
	case ALARM_CHANGE_COUNT:
		break;
	}
	return state;
}

bool alarm_state_is_listed(struct alarm_state state)
{
	return state.active || state.unacknowledged || state.shelved;
}
