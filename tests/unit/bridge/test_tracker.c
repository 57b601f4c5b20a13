/* Who is told what, in simulated time. The alarms go through aquad's own state machine. */
#include <stdlib.h>
#include <string.h>

#include "../../../src/aquad-bridge/tracker.h"
#include "../assertions.h"
#include "aquad/base/text.h"
#include "aquad/core/alarm.h"

#define TANKS 3
#define MIDNIGHT_S 1772323200

static const struct policy machine = { ALARM_WARNING };
static const struct policy phone = { ALARM_WARNING, .repeat_us = 30 * US_PER_MIN,
	                             .for_people = true };
static const struct policy second = { ALARM_CRITICAL, .after_us = 15 * US_PER_MIN };

static struct world {
	struct tracker tracker;
	struct alarm alarms[TANKS];
	int64_t now_us, next_us;
	bool away; /* the bridge hears no events */
	struct text told;
	bool believed_active[TANKS];
} world;

static struct moment now(void)
{
	return (struct moment){ world.now_us, MIDNIGHT_S + world.now_us / US_PER_S };
}

static void listen_to(void *userdata, json_t *alarm, enum news news)
{
	int tank = *field_text(alarm, "subject") - '0';

	text_add(&world.told, "%d %s %s; ", (int)(world.now_us / US_PER_MIN), news_names[news],
	         field_text(alarm, "subject"));
	if (tank >= 0 && tank < TANKS && news != NEWS_ACKNOWLEDGED)
		world.believed_active[tank] = news != NEWS_CLEARED;
}

static int forget(void **state)
{
	tracker_clear(&world.tracker);
	text_clear(&world.told);
	return 0;
}

static void start(struct policy policy, enum alarm_memory memory)
{
	forget(NULL);
	world = (struct world){ { policy, listen_to }, .next_us = NEVER };
	for (int i = 0; i < TANKS; i++)
		world.alarms[i].memory = memory;
}

static json_t *json_of(int tank)
{
	const struct alarm *alarm = &world.alarms[tank];

	return json_pack("{ss so ss ss sb sb sb sI sI si s{si}}", "name", "low", "subject",
	                 json_sprintf("%d", tank), "about", "channel", "severity",
	                 alarm->memory == ALARM_FORGETS ? "warning" : "critical", "active",
	                 alarm->state.active, "acknowledged", !alarm->state.unacknowledged,
	                 "shelved", alarm->state.shelved, "since", (json_int_t)alarm->since_wall_s,
	                 "first", (json_int_t)alarm->first_wall_s, "count", (int)alarm->count,
	                 "reading", "side", (int)alarm->side);
}

static void step(void)
{
	world.next_us = tracker_step(&world.tracker, world.now_us);
	assert_true(world.next_us > world.now_us);
}

static void take_list(void)
{
	json_t *list = json_array();

	for (int i = 0; i < TANKS; i++)
		if (alarm_state_is_listed(world.alarms[i].state))
			json_array_append_new(list, json_of(i));
	tracker_take_list(&world.tracker, list, now());
	json_decref(list);
	step();
}

static void change(int tank, enum alarm_change change)
{
	struct alarm *alarm = &world.alarms[tank];

	if (change == ALARM_RAISED && !alarm->state.unacknowledged) {
		alarm->count = 0;
		alarm->first_wall_s = now().wall_s;
	}
	if (change == ALARM_RAISED) {
		alarm->count++;
		alarm->since_wall_s = now().wall_s;
	}
	alarm->state = alarm_state_next(alarm->state, change, alarm->memory);
	if (world.away)
		return;

	json_t *json = json_of(tank);
	tracker_take(&world.tracker, json, change == ALARM_ACKNOWLEDGED || change == ALARM_SHELVED,
	             now());
	json_decref(json);
	take_list();
}

/* The tracker runs only when it has asked to. */
static void pass(int minutes)
{
	int64_t end_us = world.now_us + minutes * US_PER_MIN;

	while (!world.away && world.next_us <= end_us) {
		world.now_us = world.next_us;
		step();
	}
	world.now_us = end_us;
}

static json_t *saved;
static int64_t saved_us;

static void go_away(void)
{
	saved = tracker_save(&world.tracker, world.now_us);
	saved_us = world.now_us;
	tracker_clear(&world.tracker);
	world.away = true;
}

static void come_back(void)
{
	tracker_load(&world.tracker, saved, world.now_us - saved_us, world.now_us);
	json_decref(saved);
	world.away = false;
	take_list();
}

#define assert_told(expected) assert_string_equal(text_string(&world.told), expected)

static void an_hour_at_the_threshold_is_a_few_alarms_set_reminders_and_one_all_clear(void **state)
{
	for (enum alarm_memory memory = ALARM_FORGETS; memory <= ALARM_STAYS_LISTED; memory++) {
		start(phone, memory);
		for (int i = 0; i < 35; i++) {
			change(0, ALARM_RAISED);
			pass(1);
			change(0, ALARM_CLEARED);
			pass(1);
		}
		pass(600);
		assert_told("0 raised 0; 1 cleared 0; 2 raised 0; 3 cleared 0; 4 raised 0; 5 "
		            "cleared 0; "
		            "6 raised 0; 36 reminder 0; 66 reminder 0; 74 cleared 0; ");
	}
}

static void chatter_holds_back_no_other_alarm_and_no_other_side(void **state)
{
	start(phone, ALARM_STAYS_LISTED);
	for (int i = 0; i < 5; i++) {
		change(0, ALARM_RAISED);
		pass(1);
		change(0, ALARM_CLEARED);
	}
	text_clear(&world.told);
	change(1, ALARM_RAISED);
	world.alarms[0].side = SIDE_HIGH;
	change(0, ALARM_RAISED);
	assert_told("5 raised 1; 5 raised 0; ");
}

static void reminders_come_together_and_end_with_the_acknowledgement(void **state)
{
	start(phone, ALARM_STAYS_LISTED);
	change(0, ALARM_RAISED);
	pass(10);
	change(1, ALARM_RAISED);
	pass(25);
	change(0, ALARM_ACKNOWLEDGED);
	pass(30);
	assert_told("0 raised 0; 10 raised 1; 30 reminder 0; 30 reminder 1; 35 acknowledged 0; "
	            "60 reminder 1; ");
}

static void the_second_person_hears_only_what_still_needs_someone(void **state)
{
	start(second, ALARM_STAYS_LISTED);
	for (int i = 0; i < TANKS; i++)
		change(i, ALARM_RAISED);
	pass(14);
	change(0, ALARM_ACKNOWLEDGED);
	change(1, ALARM_CLEARED);
	pass(60);
	change(2, ALARM_CLEARED);
	assert_told("15 raised 2; 74 cleared 2; ");
}

static void coming_and_going_does_not_put_the_second_person_off(void **state)
{
	start(second, ALARM_STAYS_LISTED);
	for (int i = 0; i < 2; i++) {
		change(0, ALARM_RAISED);
		pass(10);
		change(0, ALARM_CLEARED);
		pass(10);
	}
	assert_told("25 raised 0; 30 cleared 0; ");
}

static void a_restart_neither_puts_it_off_nor_repeats_it(void **state)
{
	start(second, ALARM_STAYS_LISTED);
	change(0, ALARM_RAISED);
	change(1, ALARM_RAISED);
	for (int i = 0; i < 10; i++) {
		pass(1);
		go_away();
		pass(1);
		if (i == 6)
			change(1, ALARM_ACKNOWLEDGED);
		come_back();
	}
	assert_told("15 raised 0; ");
}

static void a_shelved_alarm_is_silent_until_its_time_is_over(void **state)
{
	start(phone, ALARM_STAYS_LISTED);
	change(0, ALARM_SHELVED);
	change(0, ALARM_RAISED);
	change(1, ALARM_RAISED);
	change(1, ALARM_SHELVED);
	change(2, ALARM_SHELVED);
	change(2, ALARM_RAISED);
	change(2, ALARM_CLEARED);
	pass(120);
	for (int i = 0; i < TANKS; i++)
		change(i, ALARM_UNSHELVED);
	assert_told("0 raised 1; 0 acknowledged 1; 120 raised 0; 120 reminder 1; ");
}

static void a_latched_alarm_is_one_until_its_acknowledgement(void **state)
{
	start(machine, ALARM_STAYS_ACTIVE);
	for (int i = 0; i < 5; i++) {
		change(0, ALARM_RAISED);
		change(0, ALARM_CLEARED);
		pass(1);
	}
	change(0, ALARM_ACKNOWLEDGED);
	assert_told("0 raised 0; 5 cleared 0; 5 acknowledged 0; ");
}

static void one_that_was_acknowledged_and_raised_again_unseen_is_news(void **state)
{
	start(machine, ALARM_STAYS_LISTED);
	change(0, ALARM_RAISED);
	go_away();
	change(0, ALARM_ACKNOWLEDGED);
	change(0, ALARM_CLEARED);
	pass(1);
	change(0, ALARM_RAISED);
	come_back();
	assert_told("0 raised 0; 1 raised 0; ");
}

static void change_at_random(unsigned *seed)
{
	int tank = rand_r(seed) % TANKS;
	struct alarm_state was = world.alarms[tank].state;
	enum alarm_change shelving = was.shelved ? ALARM_UNSHELVED : ALARM_SHELVED;
	int dice = rand_r(seed) % 10;

	if (dice < 6)
		change(tank, was.raised ? ALARM_CLEARED : ALARM_RAISED);
	else if (dice < 8 && was.unacknowledged)
		change(tank, ALARM_ACKNOWLEDGED);
	else if (dice == 8)
		change(tank, shelving);
	else if (world.away)
		come_back();
	else
		go_away();
}

/* However the alarms and the bridge come and go. */
static void the_target_never_believes_in_an_all_clear_that_is_false(void **state)
{
	for (unsigned run = 1; run <= 60; run++) {
		unsigned seed = run;

		start(run % 2 ? phone : machine, run % 3);
		for (int i = 0; i < 300; i++) {
			change_at_random(&seed);
			for (int tank = 0; tank < TANKS && !world.away; tank++) {
				struct alarm_state is = world.alarms[tank].state;

				if (is.active && is.unacknowledged && !is.shelved)
					assert_true(world.believed_active[tank]);
			}
			pass(1 + rand_r(&seed) % 3);
		}
		if (world.away)
			come_back();
		pass(10);
		for (int tank = 0; tank < TANKS; tank++)
			assert_true(world.alarms[tank].state.active ||
			            !world.believed_active[tank]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			an_hour_at_the_threshold_is_a_few_alarms_set_reminders_and_one_all_clear),
		cmocka_unit_test(chatter_holds_back_no_other_alarm_and_no_other_side),
		cmocka_unit_test(reminders_come_together_and_end_with_the_acknowledgement),
		cmocka_unit_test(the_second_person_hears_only_what_still_needs_someone),
		cmocka_unit_test(coming_and_going_does_not_put_the_second_person_off),
		cmocka_unit_test(a_restart_neither_puts_it_off_nor_repeats_it),
		cmocka_unit_test(a_shelved_alarm_is_silent_until_its_time_is_over),
		cmocka_unit_test(a_latched_alarm_is_one_until_its_acknowledgement),
		cmocka_unit_test(one_that_was_acknowledged_and_raised_again_unseen_is_news),
		cmocka_unit_test(the_target_never_believes_in_an_all_clear_that_is_false),
	};

	return cmocka_run_group_tests(tests, NULL, forget);
}
