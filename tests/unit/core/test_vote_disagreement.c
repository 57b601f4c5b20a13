/* Sources that disagree, and what holds whatever they do. */
#include "vote_rig.h"

static void a_stuck_probe_is_left_out_while_two_others_agree(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(""), AERATOR);
	feed(rig, 5, 4.75, 5.5);
	rig_run(rig, 3590);
	feed(rig, 5, 4.5, 5.25);
	assert_reads(rig, 5);
	rig_run(rig, 10);
	assert_reads(rig, 4.875);
	feed(rig, 5, 4.5, 9);
	assert_reads(rig, 5);
	feed(rig, 5.125, 4.5, 5.25);
	assert_reads(rig, 5.125);
}

static void the_odd_one_of_three_is_named_and_outvoted(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_THREE(""), CAUSTIC);
	feed(rig, 6.1, 8.5, 6.2);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 60);
	assert_reads(rig, 6.2);
	assert_alarms(rig, "disagree v warning active");
	assert_string_equal(rig_alarm_text(rig, "disagree", "v"),
	                    "b reads 8.50 pH, and the other sources of v about 6.15; clean, "
	                    "calibrate or replace that probe");
	assert_int_equal(vote(rig)->voters, 1 << A | 1 << B | 1 << C);
	feed(rig, 6.1, 6.3, 6.2);
	assert_alarms(rig, "");
}

static void noise_neither_raises_nor_clears_it(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO("pick = \"mean\"; disagree = 2;"), "");
	for (int i = 0; i < 60; i++)
		feed(rig, 5, i % 3 ? 7.5 : 6, 5);
	feed(rig, 5, 7, 5);
	rig_run(rig, 60);
	assert_int_equal(rig_logged(rig, "disagree raised"), 0);
	for (int i = 0; i < 60; i++)
		feed(rig, 5, i % 2 ? 7.2 : 6.8, 5);
	assert_int_equal(rig_logged(rig, "disagree raised"), 1);
	assert_int_equal(rig_logged(rig, "disagree cleared"), 0);
	assert_reads(rig, 6.1);

	configure(rig, OF_TWO("disagree = 0;"), "");
	assert_alarms(rig, "");
}

static void two_ph_probes_that_disagree_stop_dosing_at_once(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_TWO(""), CAUSTIC);
	feed(rig, 6, 6.5, 7);
	assert_true(rig_on(rig, DRIVEN));
	feed(rig, 5.9, 6.5, 7);
	assert_int_equal(vote(rig)->status, STATUS_SENSOR_ERROR);
	assert_false(rig_on(rig, WATCHER));
	feed(rig, 6.05, 6.5, 7);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 0);
	feed(rig, 5, 6.5, 7);
	rig_run(rig, 5);
	assert_non_null(rig_alarm(rig, "fault", "v"));
	assert_says(rig_alarm_text(rig, "disagree", "v"), "a reads 5.00 pH and b reads 6.50 pH");

	/* Someone has found which is wrong. */
	hold(rig, A);
	feed(rig, 5, 6.4, 7);
	rig_run(rig, 3);
	assert_reads(rig, 6.4);
	assert_true(rig_on(rig, DRIVEN));
}

static void an_outvoted_ph_probe_is_not_left_in_charge(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_THREE(""), CAUSTIC);
	feed(rig, 7.2, 7.3, 4);
	rig->unplugged[A] = rig->unplugged[B] = true;
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 0);

	configure(rig, SOURCE_C("") VOTE("\"c\"", ""), CAUSTIC);
	rig_run(rig, 3);
	assert_reads(rig, 4);
}

static void ph_needs_a_median_with_a_majority(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_THREE("pick = \"mean\";"), CAUSTIC);
	feed(rig, 7, 7.1, 2);
	assert_int_equal(vote(rig)->status, STATUS_SENSOR_ERROR);
	configure(rig, OF_THREE(""), CAUSTIC);
	rig_run(rig, 4);
	assert_reads(rig, 7);
	feed(rig, 7, 5, 2);
	assert_int_equal(vote(rig)->status, STATUS_SENSOR_ERROR);
}

static void neither_a_cleaning_nor_a_restart_settles_a_dispute(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_TWO(""), CLEANING("b"));
	feed(rig, 5, 7.5, 7);
	assert_true(analyzer_clean(rig->analyzer, 0, &rig->refusal));
	rig_step(rig);
	assert_int_equal(analyzer_channel(rig->analyzer, B)->hold, HOLD_CLEANING);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 0);

	rig_restart(rig, true, 10);
	sample_alone(rig, A);
	assert_int_equal(vote(rig)->status, STATUS_STARTING);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 0);
}

static void of_two_oxygen_probes_that_disagree_the_lower_is_believed(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(""), AERATOR);
	feed(rig, 9, 1, 5);
	rig_run(rig, 10);
	assert_reads(rig, 1);
	assert_true(rig_on(rig, DRIVEN));
	feed(rig, 5.2, 5, 5);
	rig_run(rig, 3);
	assert_reads(rig, 5.1);
}

static void calibrating_a_good_probe_beside_a_stuck_one_does_not_stop_the_air(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(""), AERATOR);
	feed(rig, 2, 9, 2.1);
	rig_run(rig, 60);
	hold(rig, A);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 60);
}

static int draw(uint32_t *seed, int count)
{
	*seed = *seed * 1664525 + 1013904223;
	return (int)(*seed >> 16) % count;
}

/* One of the things that happen to a probe. It is put right more often than not. */
static void meddle(struct rig *rig, uint32_t *seed, double low, double high)
{
	int source = draw(seed, 3), deed = draw(seed, 14);
	struct sample *sample = &rig->samples[source];

	if (deed == 0)
		analyzer_hold(rig->analyzer, source, rig->now_us + 61 * US_PER_S);
	else if (deed == 1)
		analyzer_calibration_begin(rig->analyzer, source, rig->now_us);
	else if (deed == 2)
		rig_restart(rig, false, draw(seed, 2) * 3600);
	else if (deed < 7)
		analyzer_release_channel(rig->analyzer, source);
	rig->unplugged[source] = deed == 7;
	sample->status = deed == 8 ? STATUS_STARTING : STATUS_OK;
	sample->value = draw(seed, 3) ? high : low;
	rig_step(rig);
	rig_run(rig, 6);
}

static bool is_seen(const struct rig *rig, int source)
{
	const struct channel_state *state = analyzer_channel(rig->analyzer, source);

	return !rig->unplugged[source] && rig->samples[source].status == STATUS_OK &&
	       state->hold == HOLD_NONE && !state->hold_ran_out;
}

static void whatever_happens_a_tank_that_is_seen_to_be_low_has_air(void **state)
{
	struct rig *rig = *state;
	uint32_t seed = 1;
	int calls = 0, rests = 0;

	configure(rig, OF_THREE(LOWEST), AERATOR);
	for (int i = 0; i < 2000; i++) {
		meddle(rig, &seed, 1, 8);
		for (int source = A; source <= C; source++) {
			if (is_seen(rig, source) && rig->samples[source].value < 3) {
				assert_true(rig_on(rig, DRIVEN));
				calls++;
			}
		}
		rests += !rig_on(rig, DRIVEN);
	}
	assert_true(calls > 100 && rests > 100);
}

static void whatever_happens_dosing_has_most_of_the_live_probes_behind_it(void **state)
{
	struct rig *rig = *state;
	uint32_t seed = 1;
	int doses = 0;

	measure_ph(rig);
	configure(rig, OF_THREE(""), CAUSTIC);
	for (int i = 0; i < 2000; i++) {
		int lead = 0;

		meddle(rig, &seed, 5, 8);
		for (int source = A; source <= C; source++)
			if (is_seen(rig, source))
				lead += rig->samples[source].value < 6.5 ? 1 : -1;
		assert_true(lead > 0 || !rig_on(rig, DRIVEN));
		doses += rig_on(rig, DRIVEN);
	}
	assert_true(doses > 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_stuck_probe_is_left_out_while_two_others_agree),
		RIG_TEST(the_odd_one_of_three_is_named_and_outvoted),
		RIG_TEST(noise_neither_raises_nor_clears_it),
		RIG_TEST(two_ph_probes_that_disagree_stop_dosing_at_once),
		RIG_TEST(an_outvoted_ph_probe_is_not_left_in_charge),
		RIG_TEST(ph_needs_a_median_with_a_majority),
		RIG_TEST(neither_a_cleaning_nor_a_restart_settles_a_dispute),
		RIG_TEST(of_two_oxygen_probes_that_disagree_the_lower_is_believed),
		RIG_TEST(calibrating_a_good_probe_beside_a_stuck_one_does_not_stop_the_air),
		RIG_TEST(whatever_happens_a_tank_that_is_seen_to_be_low_has_air),
		RIG_TEST(whatever_happens_dosing_has_most_of_the_live_probes_behind_it),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
