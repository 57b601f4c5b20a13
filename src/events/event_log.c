/* Events as rows of the history. */
#include "aquad/events/subscribers.h"
#include "aquad/store/history.h"

void event_log_notify(void *history, const struct event *event)
{
	char text[EVENT_TEXT_SIZE];

	event_describe(event, text);
	history_add_event(history, event->kind, event->subject, text);
}
