#include "../../../src/aquad-bridge/queue.h"
#include "../assertions.h"
#include "aquad/base/text.h"

static struct queue queue;

static int forget(void **state)
{
	queue_clear(&queue);
	return 0;
}

static void add(enum news news, int tank, enum alarm_severity severity, int64_t wall_s)
{
	char subject[NAME_SIZE];

	print_text(subject, sizeof(subject), "%d", tank);

	json_t *alarm = alarm_new("low", subject, severity, "", wall_s);
	json_t *message = message_new(alarm, news, "", wall_s);
	queue_add(&queue, message);
	json_decref(message);
	json_decref(alarm);
}

/* Ends their try. */
static void assert_tried(json_t *messages, bool done, const char *expected)
{
	json_t *message;
	struct text sent = { 0 };
	size_t index;

	json_array_foreach(messages, index, message) {
		text_add(&sent, "%s %s at %d; ", field_text(message, "event"),
		         field_text(message, "subject"), (int)field_number(message, "time"));
		if (field_number(message, "dropped") > 0)
			text_add(&sent, "dropped %d; ", (int)field_number(message, "dropped"));
	}
	queue_end(&queue, messages, done);
	json_decref(messages);
	assert_string_equal(text_string(&sent), expected);
	text_clear(&sent);
}

static void assert_sends(int most, const char *expected)
{
	assert_tried(queue_begin(&queue, most), true, expected);
}

static void a_week_of_reminders_and_chatter_takes_no_room(void **state)
{
	add(NEWS_RAISED, 1, ALARM_CRITICAL, 0);
	for (int minute = 1; minute < 7 * 24 * 60; minute += 2) {
		add(NEWS_REMINDER, 1, ALARM_CRITICAL, minute);
		add(NEWS_RAISED, 2, ALARM_CRITICAL, minute);
		add(NEWS_CLEARED, 2, ALARM_CRITICAL, minute + 1);
		queue_thin(&queue);
	}
	assert_sends(MAX_QUEUED, "raised 1 at 0; raised 2 at 1; cleared 2 at 2; raised 2 at 10079; "
	                         "cleared 2 at 10080; ");
}

static void in_a_full_queue_a_critical_alarm_goes_last_and_the_loss_is_told(void **state)
{
	add(NEWS_RAISED, 0, ALARM_CRITICAL, 0);
	for (int i = 1; i < MAX_QUEUED + 3; i++)
		add(NEWS_RAISED, i, ALARM_WARNING, i);
	assert_int_equal(queue.count, MAX_QUEUED);

	json_t *saved = queue_save(&queue);
	queue_clear(&queue);
	queue_load(&queue, saved);
	json_decref(saved);
	assert_sends(2, "raised 0 at 0; dropped 3; raised 4 at 4; ");
	assert_sends(1, "raised 5 at 5; ");
}

static void what_gives_way_while_it_is_being_sent_takes_no_other_with_it(void **state)
{
	add(NEWS_CLEARED, 0, ALARM_WARNING, 0);

	json_t *messages = queue_begin(&queue, 1);
	for (int i = 1; i <= MAX_QUEUED; i++)
		add(NEWS_RAISED, i, ALARM_CRITICAL, i);
	queue_end(&queue, messages, true);
	json_decref(messages);
	assert_int_equal(queue.count, MAX_QUEUED);
}

static void alarms_take_turns_to_pass_a_message_that_is_stuck(void **state)
{
	add(NEWS_ACKNOWLEDGED, 1, ALARM_CRITICAL, 0);
	add(NEWS_CLEARED, 2, ALARM_CRITICAL, 1);
	assert_null(queue_overtake(&queue));

	add(NEWS_REMINDER, 3, ALARM_CRITICAL, 2);
	add(NEWS_RAISED, 4, ALARM_CRITICAL, 3);
	assert_tried(queue_overtake(&queue), false, "raised 4 at 3; ");
	assert_tried(queue_overtake(&queue), true, "reminder 3 at 2; ");
	add(NEWS_RAISED, 5, ALARM_CRITICAL, 4);
	assert_tried(queue_overtake(&queue), true, "raised 5 at 4; ");
	assert_sends(MAX_QUEUED, "acknowledged 1 at 0; cleared 2 at 1; raised 4 at 3; ");
}

static void no_older_all_clear_follows_an_alarm_that_passed_it(void **state)
{
	add(NEWS_CLEARED, 1, ALARM_CRITICAL, 0);
	add(NEWS_CLEARED, 2, ALARM_CRITICAL, 1);
	add(NEWS_RAISED, 1, ALARM_CRITICAL, 2);
	add(NEWS_CLEARED, 1, ALARM_CRITICAL, 3);
	add(NEWS_RAISED, 1, ALARM_CRITICAL, 4);
	add(NEWS_ACKNOWLEDGED, 1, ALARM_CRITICAL, 5);
	assert_tried(queue_overtake(&queue), false, "raised 1 at 4; ");
	assert_tried(queue_overtake(&queue), true, "raised 1 at 4; ");
	assert_sends(MAX_QUEUED, "cleared 2 at 1; acknowledged 1 at 5; ");
}

static void an_alarm_that_passes_keeps_its_place_in_a_queue_that_fills(void **state)
{
	add(NEWS_CLEARED, 0, ALARM_WARNING, 0);
	add(NEWS_RAISED, 1, ALARM_CRITICAL, 1);

	json_t *messages = queue_overtake(&queue);
	for (int i = 2; i <= MAX_QUEUED; i++)
		add(NEWS_RAISED, i, ALARM_CRITICAL, i);
	assert_tried(messages, true, "raised 1 at 1; ");
	assert_sends(1, "raised 2 at 2; dropped 1; ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(a_week_of_reminders_and_chatter_takes_no_room, forget),
		cmocka_unit_test_teardown(
			in_a_full_queue_a_critical_alarm_goes_last_and_the_loss_is_told, forget),
		cmocka_unit_test_teardown(
			what_gives_way_while_it_is_being_sent_takes_no_other_with_it, forget),
		cmocka_unit_test_teardown(alarms_take_turns_to_pass_a_message_that_is_stuck,
		                          forget),
		cmocka_unit_test_teardown(no_older_all_clear_follows_an_alarm_that_passed_it,
		                          forget),
		cmocka_unit_test_teardown(
			an_alarm_that_passes_keeps_its_place_in_a_queue_that_fills, forget),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
