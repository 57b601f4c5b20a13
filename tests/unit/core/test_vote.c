/* A vote, and what it drives. */
#include "vote_rig.h"

static void each_pick_is_its_arithmetic(void **state)
{
	static const struct {
		const char *channels;
		double value, temperature_c;
	} picks[] = {
		{ OF_THREE(""), 3, 11 },     { OF_THREE("pick = \"mean\";"), 4, 12 },
		{ OF_THREE(LOWEST), 2, 10 }, { OF_THREE("pick = \"highest\";"), 7, 15 },
		{ OF_TWO(""), 4.5, 10.5 },
	};
	struct rig *rig = *state;

	rig->samples[A].temperature = 10;
	rig->samples[B].temperature = 11;
	rig->samples[C].temperature = 15;
	for (size_t i = 0; i < ARRAY_SIZE(picks); i++) {
		configure(rig, picks[i].channels, "");
		feed(rig, 7, 2, 3);
		assert_reads(rig, picks[i].value);
		assert_near(vote(rig)->reading.temperature_c, picks[i].temperature_c, 1e-9);
		assert_string_equal(channel_unit(vote(rig)), "ppm");
	}
}

static void control_goes_on_while_a_probe_is_calibrated(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(""), AERATOR);
	feed(rig, 5, 5.2, 5.4);
	analyzer_calibration_begin(rig->analyzer, A, rig->now_us);
	feed(rig, 8.2, 2.6, 2.8);
	assert_reads(rig, 2.7);
	assert_true(rig_on(rig, DRIVEN));
	assert_int_equal(vote(rig)->hold, HOLD_NONE);
	assert_int_equal(vote(rig)->voters, 1 << B | 1 << C);

	/* Its hold runs out, and it reads its bucket. */
	feed(rig, 0.1, 5, 5);
	rig_run(rig, 31 * 60);
	assert_reads(rig, 5);
	assert_false(rig_on(rig, DRIVEN));
	assert_true(rig_on(rig, WATCHER));
	assert_alarms(rig, "hold a critical active");
}

static void with_every_source_held_it_is_held(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_TWO(""), CAUSTIC);
	feed(rig, 6, 6.2, 7);
	hold(rig, A);
	feed(rig, 9, 6.3, 7);
	assert_true(rig_on(rig, DRIVEN));
	hold(rig, B);
	assert_false(rig_on(rig, DRIVEN));
	feed(rig, 9, 9, 7);
	assert_reads(rig, 6.3);
	assert_int_equal(vote(rig)->hold, HOLD_MANUAL);
	assert_int_equal(vote(rig)->health, HEALTH_FUNCTION_CHECK);

	rig_run(rig, 3601);
	assert_null(rig_alarm(rig, "hold", "v"));
	assert_false(rig_on(rig, WATCHER));
	assert_true(rig_on(rig, SIREN));
	release(rig, B);
	assert_reads(rig, 9);
}

static void with_every_source_in_a_bucket_the_aerator_runs(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(""), AERATOR);
	feed(rig, 6, 6, 6);
	analyzer_calibration_begin(rig->analyzer, A, rig->now_us);
	analyzer_calibration_begin(rig->analyzer, B, rig->now_us);
	rig_run(rig, 29 * 60);
	assert_false(rig_on(rig, DRIVEN));
	rig_run(rig, 2 * 60);
	assert_true(rig_on(rig, DRIVEN));
	assert_false(rig_on(rig, WATCHER));
}

static void a_fault_of_its_sources_is_one_alarm_that_its_relays_hear(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(""), AERATOR);
	feed(rig, 6, 6.4, 6);
	unplug(rig, A);
	rig_run(rig, 15);
	assert_reads(rig, 6.4);
	assert_int_equal(vote(rig)->health, HEALTH_MAINTENANCE_REQUIRED);
	assert_true(rig_on(rig, WATCHER));
	assert_false(rig_on(rig, SIREN));

	unplug(rig, B);
	assert_int_equal(vote(rig)->status, STATUS_NOT_RESPONDING);
	assert_int_equal(vote(rig)->health, HEALTH_FAILURE);
	assert_true(rig_on(rig, DRIVEN));
	assert_false(rig_on(rig, WATCHER));
	rig_run(rig, 15);
	assert_true(rig_on(rig, SIREN));
	assert_null(rig_alarm(rig, "fault", "v"));
	assert_int_equal(vote(rig)->alarm, ALARM_CRITICAL);
}

static void one_faulty_tank_fails_the_lowest(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(LOWEST), AERATOR);
	feed(rig, 6, 9, 12);
	rig_run(rig, 15);
	assert_alarms(rig, "");
	unplug(rig, C);
	assert_true(status_is_fault(vote(rig)->status));
	assert_says(vote(rig)->detail, "its source c has a fault");
	assert_true(rig_on(rig, DRIVEN));
	rig_run(rig, 15);
	assert_alarms(rig, "fault c critical active");
	assert_true(rig_on(rig, SIREN));

	/* The tank is emptied. */
	configure(rig, SOURCE_C("enabled = false;") VOTE("\"a\", \"b\", \"c\"", LOWEST), AERATOR);
	assert_reads(rig, 6);
}

static void with_every_source_disabled_it_has_a_fault_of_its_own(void **state)
{
	struct rig *rig = *state;

	configure(rig, SOURCE_C("enabled = false;") VOTE("\"c\"", ""), AERATOR);
	rig_run(rig, 11);
	assert_says(rig_alarm_text(rig, "fault", "v"), "every source is disabled");
}

static void an_aerator_is_known_while_its_probes_are_dead(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(""), AERATOR);
	assert_int_equal(vote(rig)->status, STATUS_STARTING);
	feed(rig, 5, 5, 5);
	rig->unplugged[A] = rig->unplugged[B] = true;
	rig_restart(rig, false, 10);
	assert_int_equal(rig_relay(rig, DRIVEN)->duty, DUTY_AERATOR);
}

static void a_held_tank_counts_with_its_frozen_value(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), AERATOR LOW_LIMIT);
	feed(rig, 5, 7, 5);
	hold(rig, A);
	feed(rig, 0.1, 8, 5);
	assert_says(vote(rig)->detail, "a is held, and counts with its frozen value");
	assert_reads(rig, 5);
	assert_int_equal(vote(rig)->hold, HOLD_NONE);
	assert_false(rig_on(rig, DRIVEN));
	feed(rig, 0.1, 1.5, 5);
	assert_reads(rig, 1.5);
	assert_true(rig_on(rig, DRIVEN));
	assert_non_null(rig_alarm(rig, "oxygen", "v"));
}

static void a_held_tank_that_is_low_does_not_freeze_an_aerators_loop(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), LOOP);
	feed(rig, 1, 1.5, 5);
	hold(rig, A);
	rig_run(rig, 100);
	assert_near(analyzer_loop(rig->analyzer, 0)->output, 20 + 20, 0.01);

	/* A frozen value that asks for less air is not followed. */
	feed(rig, 2.5, 3, 5);
	release(rig, A);
	hold(rig, A);
	rig_run(rig, 600);
	assert_near(analyzer_loop(rig->analyzer, 0)->output, 20 - 10, 0.5);
}

static void a_released_vote_takes_no_control_before_a_live_sample(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(""), LOOP);
	feed(rig, 1, 1, 5);
	hold(rig, A);
	hold(rig, B);
	rig_run(rig, 10.5);
	analyzer_release_channel(rig->analyzer, A);
	rig_step(rig);
	assert_int_equal(analyzer_loop(rig->analyzer, 0)->cause, LOOP_CAUSE_HOLD);
}

static void nothing_is_dosed_on_a_frozen_value(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_TWO(LOWEST), CAUSTIC);
	feed(rig, 6, 7.5, 7);
	assert_true(rig_on(rig, DRIVEN));
	hold(rig, B);
	assert_true(rig_on(rig, DRIVEN));
	release(rig, B);
	hold(rig, A);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 0);
	assert_reads(rig, 6);
}

static void a_tank_with_nothing_frozen_keeps_the_aerator_running(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), AERATOR LOW_LIMIT);
	feed(rig, 1, 7, 5);
	hold(rig, A);
	rig_restart(rig, false, 10);
	assert_int_equal(rig_time_on(rig, DRIVEN, 60), 60);
	assert_says(vote(rig)->detail, "a gives no reading");
	assert_true(rig_alarm(rig, "oxygen", "v")->state.active);

	rig->samples[A].value = 6;
	release(rig, A);
	assert_false(rig_on(rig, DRIVEN));
	assert_false(rig_alarm(rig, "oxygen", "v")->state.active);
}

static void a_tank_in_a_warm_up_or_a_bucket_blinds_no_other(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), AERATOR LOW_LIMIT);
	rig->samples[A].status = STATUS_STARTING;
	feed(rig, 7, 7, 5);
	rig_run(rig, 2);
	assert_true(rig_on(rig, DRIVEN));
	rig->samples[A].status = STATUS_OK;
	feed(rig, 7, 7, 5);
	assert_false(rig_on(rig, DRIVEN));

	analyzer_calibration_begin(rig->analyzer, A, rig->now_us);
	rig_run(rig, 31 * 60);
	assert_true(rig_on(rig, DRIVEN));
	assert_false(rig_on(rig, WATCHER));
	feed(rig, 8, 1, 5);
	assert_non_null(rig_alarm(rig, "oxygen", "v"));
}

static void probes_that_warm_up_together_do_not_start_the_aerator(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), AERATOR);
	rig->samples[A].status = rig->samples[B].status = STATUS_STARTING;
	rig_run(rig, 8);
	rig->samples[A].status = STATUS_OK;
	rig_run(rig, 1);
	rig->samples[B].status = STATUS_OK;
	rig_run(rig, 1);
	assert_reads(rig, 5);
	assert_int_equal(rig_relay(rig, DRIVEN)->switches, 0);
}

static void a_fault_in_a_hold_leaves_nothing_frozen(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), ON_VOTE("on = 3; off = 4; on_fault = \"off\";"));
	feed(rig, 6, 6, 5);
	hold(rig, A);
	unplug(rig, A);
	rig->unplugged[A] = false;
	rig_run(rig, 5);
	assert_true(rig_on(rig, DRIVEN));
	release(rig, A);
	assert_false(rig_on(rig, DRIVEN));
}

static void a_cleaning_of_the_vote_holds_its_sources(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(""), CLEANING("v"));
	feed(rig, 2, 2.2, 8);
	assert_true(analyzer_clean(rig->analyzer, 0, &rig->refusal));
	rig_step(rig);
	feed(rig, 9, 9, 9);
	assert_int_equal(rig_a(rig)->hold, HOLD_CLEANING);
	assert_int_equal(vote(rig)->hold, HOLD_CLEANING);
	assert_reads(rig, 2.2);

	/* The odd one is the first to be heard again. */
	rig_run(rig, 29);
	sample_alone(rig, C);
	assert_int_equal(vote(rig)->hold, HOLD_NONE);
	assert_reads(rig, 2.2);
	feed(rig, 3, 3.2, 8);
	assert_reads(rig, 3.2);
}

static void a_vote_can_be_held_itself(void **state)
{
	struct rig *rig = *state;

	measure_ph(rig);
	configure(rig, OF_TWO(""), CAUSTIC);
	feed(rig, 6, 6, 7);
	hold(rig, V);
	feed(rig, 5, 5, 7);
	assert_reads(rig, 6);
	assert_false(rig_on(rig, DRIVEN));
	assert_int_equal(rig_a(rig)->hold, HOLD_NONE);

	rig_restart(rig, false, 10);
	assert_int_equal(rig_time_on(rig, DRIVEN, 3601), 0);
	assert_non_null(rig_alarm(rig, "hold", "v"));
	release(rig, V);
	assert_reads(rig, 5);
	assert_true(rig_on(rig, DRIVEN));
}

/* Air-saturated fresh water holds 8.26 mg/L at 25 °C (Benson and Krause). */
static void sources_are_compared_in_the_votes_unit(void **state)
{
	struct rig *rig = *state;

	rig->more_channels = OF_TWO("unit = \"mg/L\"; pick = \"mean\";");
	rig_configure(rig, "unit = \"%sat\";", "");
	feed(rig, 4, 4.26, 5);
	rig_run(rig, 5);
	assert_reads(rig, 4.13);
	assert_alarms(rig, "");

	rig->more_channels = OF_TWO("unit = \"%sat\"; pick = \"mean\";");
	rig_configure(rig, "unit = \"%sat\";", "");
	assert_near(vote(rig)->reading.value, 50, 0.05);
}

static void sources_that_measure_different_things_are_a_fault(void **state)
{
	struct rig *rig = *state;

	rig->samples[B].signal = SIGNAL_PH;
	configure(rig, OF_TWO(""), AERATOR);
	rig_run(rig, 12);
	assert_says(rig_alarm_text(rig, "fault", "v"), "b measures ph, not do");
	assert_true(rig_on(rig, DRIVEN));
}

static void a_source_is_guarded_by_the_votes_set_point(void **state)
{
	struct rig *rig = *state;
	struct calibration_step step = { PROCEDURE_ADJUST, NAN, 0.45, NAN };

	configure(rig, OF_TWO(""), ON_VOTE("on = 0.4; off = 1;"));
	feed(rig, 5, 5, 5);
	assert_says(rig_calibrate_step(rig, step), "driven");
	assert_false(analyzer_calibration_check(rig->analyzer, V, &step, &rig->refusal));
	assert_says(rig->refusal.text, "Calibrate each of its sources");
}

static void a_set_point_that_one_tank_cannot_reach_is_critical(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), AERATOR);
	feed(rig, 5, 5, 5);
	assert_string_equal(rig_calibrate_step(rig, (struct calibration_step){ PROCEDURE_ADJUST,
	                                                                       NAN, 0.45, NAN }),
	                    "");
	configure(rig, OF_TWO(LOWEST), ON_VOTE("on = 0.4; off = 1;"));
	rig_run(rig, 2);
	assert_alarms(rig, "unreachable driven critical active; maintenance a warning active");
}

static void a_source_has_a_limit_only_if_the_vote_would_show_its_water(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO(LOWEST), LOW_LIMIT);
	assert_true(rig_a(rig)->has_limit);
	assert_false(analyzer_channel(rig->analyzer, C)->has_limit);
	configure(rig, OF_TWO("pick = \"highest\";"), LOW_LIMIT);
	assert_false(rig_a(rig)->has_limit);
	configure(rig, OF_TWO("enabled = false;"), LOW_LIMIT);
	assert_false(rig_a(rig)->has_limit);

	configure(rig, OF_TWO(""), LIMIT("below = 2;"));
	assert_true(vote(rig)->has_limit);
	configure(rig, OF_THREE(""), LIMIT("below = 2;"));
	assert_false(vote(rig)->has_limit);
}

static void a_vote_of_votes_follows_in_the_same_step(void **state)
{
	struct rig *rig = *state;

	configure(rig,
	          SOURCE_C("") VOTE("\"w\", \"c\"", LOWEST) "w = { probe = \"vote\"; sources = "
	                                                    "[\"a\", \"b\"]; };",
	          AERATOR);
	feed(rig, 2, 2.4, 6);
	assert_reads(rig, 2.2);
	assert_int_equal(vote(rig)->made_of, 1 << A | 1 << B | 1 << C | 1 << W);
	unplug(rig, A);
	unplug(rig, B);
	rig_run(rig, 15);
	assert_true(status_is_fault(vote(rig)->status));
	assert_null(rig_alarm(rig, "fault", "v"));
	assert_null(rig_alarm(rig, "fault", "w"));
	assert_true(rig_on(rig, SIREN));
}

static void a_vote_lends_its_temperature(void **state)
{
	struct rig *rig = *state;

	rig->samples[A].temperature = 10;
	rig->samples[B].temperature = 12;
	rig->samples[C].signal = SIGNAL_PH;
	configure(rig, SOURCE_C("temperature_channel = \"v\";") VOTE("\"a\", \"b\"", LOWEST), "");
	rig_run(rig, 2);
	assert_near(analyzer_channel(rig->analyzer, C)->reading.temperature_c, 10, 0);
	unplug(rig, B);
	rig_run(rig, 15);
	assert_alarms(rig, "fault b critical active");
}

static void it_is_dampened_only_if_asked(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_TWO("dampening = 10;"), "");
	feed(rig, 4, 4, 4);
	rig_run(rig, 20);
	feed(rig, 6, 6, 6);
	rig_run(rig, 5);
	assert_reads(rig, 5);
	rig_run(rig, 5);
	assert_reads(rig, 6);
}

static void a_loop_takes_no_bump_from_a_probe_that_leaves_or_comes_first(void **state)
{
	struct rig *rig = *state;

	configure(rig, OF_THREE(""), LOOP);
	feed(rig, 1, 1, 8);
	rig_run(rig, 200);
	feed(rig, 1.8, 2, 8);

	double output = analyzer_loop(rig->analyzer, 0)->output;
	assert_near(output, 40, 1);
	rig_restart(rig, true, 10);
	sample_alone(rig, C);
	rig_run(rig, 1);
	assert_near(analyzer_loop(rig->analyzer, 0)->output, output, 0.1);

	rig->unplugged[A] = rig->unplugged[B] = true;
	unplug(rig, C);
	sample_alone(rig, C);
	assert_int_equal(analyzer_loop(rig->analyzer, 0)->cause, LOOP_CAUSE_FAULT);
	rig->unplugged[A] = rig->unplugged[B] = rig->unplugged[C] = false;
	rig_run(rig, 1);
	assert_near(analyzer_loop(rig->analyzer, 0)->output, output, 0.1);

	hold(rig, C);
	assert_reads(rig, 1.9);
	assert_near(analyzer_loop(rig->analyzer, 0)->output, output, 0.1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(each_pick_is_its_arithmetic),
		RIG_TEST(control_goes_on_while_a_probe_is_calibrated),
		RIG_TEST(with_every_source_held_it_is_held),
		RIG_TEST(with_every_source_in_a_bucket_the_aerator_runs),
		RIG_TEST(a_fault_of_its_sources_is_one_alarm_that_its_relays_hear),
		RIG_TEST(one_faulty_tank_fails_the_lowest),
		RIG_TEST(with_every_source_disabled_it_has_a_fault_of_its_own),
		RIG_TEST(an_aerator_is_known_while_its_probes_are_dead),
		RIG_TEST(a_held_tank_counts_with_its_frozen_value),
		RIG_TEST(a_held_tank_that_is_low_does_not_freeze_an_aerators_loop),
		RIG_TEST(a_released_vote_takes_no_control_before_a_live_sample),
		RIG_TEST(nothing_is_dosed_on_a_frozen_value),
		RIG_TEST(a_tank_with_nothing_frozen_keeps_the_aerator_running),
		RIG_TEST(a_tank_in_a_warm_up_or_a_bucket_blinds_no_other),
		RIG_TEST(probes_that_warm_up_together_do_not_start_the_aerator),
		RIG_TEST(a_fault_in_a_hold_leaves_nothing_frozen),
		RIG_TEST(a_cleaning_of_the_vote_holds_its_sources),
		RIG_TEST(a_vote_can_be_held_itself),
		RIG_TEST(sources_are_compared_in_the_votes_unit),
		RIG_TEST(sources_that_measure_different_things_are_a_fault),
		RIG_TEST(a_source_is_guarded_by_the_votes_set_point),
		RIG_TEST(a_set_point_that_one_tank_cannot_reach_is_critical),
		RIG_TEST(a_source_has_a_limit_only_if_the_vote_would_show_its_water),
		RIG_TEST(a_vote_of_votes_follows_in_the_same_step),
		RIG_TEST(a_vote_lends_its_temperature),
		RIG_TEST(it_is_dampened_only_if_asked),
		RIG_TEST(a_loop_takes_no_bump_from_a_probe_that_leaves_or_comes_first),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
