/* Publishing. What the journal and the history make of an event is tested from outside. */
#include "../assertions.h"
#include "aquad/base/text.h"
#include "aquad/events/events.h"

static struct text heard;

static const char *or_dash(const char *text)
{
	return text ? text : "-";
}

static void listen_as(void *name, const struct event *event)
{
	static const char *const severities[] = { "info", "notice", "warning", "error" };
	char text[EVENT_TEXT_SIZE];

	event_describe(event, text);
	text_add(&heard, "%s|%s|%s|%s|%s|%s|%s\n", (const char *)name,
	         event_kind_names[event->kind], severities[event->severity], event->subject, text,
	         or_dash(event->old_value), or_dash(event->new_value));
}

static int forget(void **state)
{
	text_clear(&heard);
	return 0;
}

static void each_subscriber_hears_each_event_once_and_in_order(void **state)
{
	struct subscriber first = { listen_as, (char[]){ "first" } };
	struct subscriber second = { listen_as, (char[]){ "second" } };
	struct events events = { 0 };

	events_report(&events, NULL, EVENT_FAULT, "basin", "nobody listens yet");
	events_subscribe(&events, &first);
	events_subscribe(&events, &second);
	events_report(&events, NULL, EVENT_FAULT, "basin", "%d %% lost", 100);
	events_publish(&events, &(struct event){ EVENT_FAULT, SEVERITY_WARNING, "sump", "slow" });
	assert_string_equal(text_string(&heard), "first|fault|error|basin|100 % lost|-|-\n"
	                                         "second|fault|error|basin|100 % lost|-|-\n"
	                                         "first|fault|warning|sump|slow|-|-\n"
	                                         "second|fault|warning|sump|slow|-|-\n");
}

static void a_change_has_its_door_and_both_values(void **state)
{
	struct subscriber only = { listen_as, (char[]){ "" } };
	struct events events = { 0 };

	events_subscribe(&events, &only);
	events_report_change(&events, "web", EVENT_SETTING, "relays.air.on", "", "1.5", "1.8");
	events_report_change(&events, "web", EVENT_CALIBRATION, "basin", "air", "%s", "2");
	assert_string_equal(text_string(&heard),
	                    "|setting|notice|relays.air.on|1.5 -> 1.8, through web|1.5|1.8\n"
	                    "|calibration|notice|basin|air: %s -> 2, through web|%s|2\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(each_subscriber_hears_each_event_once_and_in_order,
		                          forget),
		cmocka_unit_test_teardown(a_change_has_its_door_and_both_values, forget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
