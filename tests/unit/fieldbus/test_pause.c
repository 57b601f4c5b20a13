/* The pause that is learnt for a device that is asked flat out. */
#include "../assertions.h"
#include "aquad/fieldbus/pause.h"

#define GAP_US 3646 /* 3.5 characters at 9600 baud */
#define EXCHANGE_US (20 * US_PER_MS)

struct run {
	struct pause pause;
	int64_t now_us;
	int misses;
};

static void ask(struct run *run, int64_t need_us)
{
	int64_t rest_us = latest(run->pause.length_us, GAP_US);

	run->now_us += rest_us + EXCHANGE_US;
	if (rest_us >= need_us) {
		pause_answered(&run->pause, rest_us, run->now_us);
	} else {
		pause_missed(&run->pause, rest_us, run->now_us);
		run->misses++;
	}
}

static void ask_for(struct run *run, int64_t need_us, int64_t span_us)
{
	for (int64_t end_us = run->now_us + span_us; run->now_us < end_us;)
		ask(run, need_us);
}

/* The third failed poll in a row would be a fault. */
static void any_need_up_to_100_ms_is_met_after_two_misses_at_most(void **state)
{
	for (int64_t need_us = 4 * US_PER_MS; need_us <= 100 * US_PER_MS; need_us += US_PER_MS) {
		struct run run = { 0 };

		ask_for(&run, need_us, 9 * US_PER_MIN);
		assert_in_range(run.misses, 1, 2);
		assert_in_range(run.pause.length_us, need_us, 2 * need_us);
	}
}

static void a_slow_device_is_seldom_tried_again(void **state)
{
	struct run run = { 0 };

	ask_for(&run, 50 * US_PER_MS, 24 * US_PER_HOUR);
	assert_in_range(run.misses, 2, 10);
}

static void a_lost_frame_or_a_spell_of_death_leaves_no_pause(void **state)
{
	for (int lost = 1; lost <= 100; lost *= 10) {
		struct run run = { 0 };

		for (int i = 0; i < lost; i++)
			ask(&run, NEVER);
		ask_for(&run, 0, 3 * US_PER_S);
		assert_int_equal(run.pause.length_us, 0);
	}
}

static void a_frame_lost_during_a_trial_does_not_slow_it_for_ever(void **state)
{
	struct run run = { 0 };

	ask(&run, NEVER);
	ask_for(&run, 0, 1200 * US_PER_MS);
	ask(&run, NEVER);
	ask_for(&run, 0, 11 * US_PER_MIN);
	assert_int_equal(run.pause.length_us, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_need_up_to_100_ms_is_met_after_two_misses_at_most),
		cmocka_unit_test(a_slow_device_is_seldom_tried_again),
		cmocka_unit_test(a_lost_frame_or_a_spell_of_death_leaves_no_pause),
		cmocka_unit_test(a_frame_lost_during_a_trial_does_not_slow_it_for_ever),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
