/* What a socket makes of it is tested from outside. */
#include "../assertions.h"
#include "aquad/events/feed.h"

static void count_wake(void *wakes)
{
	++*(int *)wakes;
}

static void publish(struct feed *feed, const char *text)
{
	feed_notify(feed, &(struct event){ EVENT_RELAY, SEVERITY_INFO, "blower", text, "web" });
}

static void each_reader_gets_what_follows_its_joining_at_its_own_pace(void **state)
{
	int wakes = 0;
	struct feed feed = { 0 };
	struct feed_reader early = { count_wake, &wakes }, late = early;

	publish(&feed, "unheard");
	assert_null(feed.last);
	feed_join(&feed, &early);
	publish(&feed, "on");
	feed_join(&feed, &late);
	publish(&feed, "off");
	assert_int_equal(wakes, 2);

	assert_string_equal(late.item->text, "off, through web");
	feed_advance(&feed, &late);
	assert_null(late.item);
	assert_int_equal(early.item->sequence, 2);
	feed_advance(&feed, &early);
	assert_int_equal(early.item->sequence, 3);

	feed_leave(&feed, &early);
	assert_null(feed.last);
	feed_leave(&feed, &late);
	assert_null(feed.readers);
}

static void a_reader_past_the_backlog_loses_all_and_keeps_no_memory(void **state)
{
	int wakes = 0;
	struct feed feed = { 0 };
	struct feed_reader reader = { count_wake, &wakes };

	feed_join(&feed, &reader);
	for (int i = 0; i < MAX_FEED_BACKLOG; i++)
		publish(&feed, "on");
	assert_false(reader.lost);
	publish(&feed, "on");
	publish(&feed, "on");
	assert_true(reader.lost);
	assert_int_equal(wakes, 2);
	assert_null(reader.item);
	assert_null(feed.last);
	feed_leave(&feed, &reader);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_reader_gets_what_follows_its_joining_at_its_own_pace),
		cmocka_unit_test(a_reader_past_the_backlog_loses_all_and_keeps_no_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
