/* A vote among channels a, b and c, and what it drives. */
#include "alarm_rig.h"

enum { A, B, C, V, W };

#define SOURCE_C(keys)                                                                             \
	"c = { bus = \"line\"; probe = \"any\"; address = 3; dampening = 0; " keys " };"
#define VOTE(sources, keys) "v = { probe = \"vote\"; sources = [" sources "]; " keys " };"
#define OF_TWO(keys) SOURCE_C("") VOTE("\"a\", \"b\"", keys)
#define OF_THREE(keys) SOURCE_C("") VOTE("\"a\", \"b\", \"c\"", keys)
#define LOWEST "pick = \"lowest\";"

/* Relay 0 follows the vote, and the other two watch only the vote. */
enum { DRIVEN, WATCHER, SIREN };
#define ON_VOTE(keys)                                                                              \
	"relays = { driven = { mode = \"low\"; channel = \"v\"; " keys " };"                       \
	"alarm = { mode = \"alarm\"; channels = [\"v\"]; };"                                       \
	"horn = { mode = \"horn\"; channels = [\"v\"]; }; };"
#define AERATOR ON_VOTE("on = 3; off = 4; on_fault = \"on\";")
#define CAUSTIC ON_VOTE("on = 6.5; off = 7;")
#define LOW_LIMIT "alarms = { oxygen = { channels = [\"v\"]; below = 2; delay = 0; }; };"
#define CLEANING(channel)                                                                          \
	"relays = { driven = { mode = \"low\"; channel = \"v\"; on = 6.5; off = 7; };"             \
	"jet = { mode = \"clean\"; }; };"                                                          \
	"cleaning = { wash = { channels = [\"" channel "\"]; steps = ([\"jet\"]); jet = 10;"       \
	"recovery = 20; every = \"demand\"; }; };"
#define LOOP                                                                                       \
	"loops = { air = { channel = \"v\"; set_point = 2; action = \"raise\"; gain = 20;"         \
	"integral = 100; }; }; outputs = { drive = { source = \"loop\"; loop = \"air\"; }; };"

static const struct channel_state *vote(const struct rig *rig)
{
	return analyzer_channel(rig->analyzer, V);
}

static void feed(struct rig *rig, double a, double b, double c)
{
	rig->samples[B].value = b;
	rig->samples[C].value = c;
	rig_feed(rig, a);
}

static void configure(struct rig *rig, const char *channels, const char *rest)
{
	rig->more_channels = channels;
	rig_configure(rig, "", rest);
}

static void measure_ph(struct rig *rig)
{
	for (int i = A; i <= C; i++)
		rig->samples[i].signal = SIGNAL_PH;
}

static void hold(struct rig *rig, int channel)
{
	analyzer_hold(rig->analyzer, channel, rig->now_us + 2 * US_PER_HOUR);
	rig_step(rig);
}

static void release(struct rig *rig, int channel)
{
	analyzer_release_channel(rig->analyzer, channel);
	rig_step(rig);
	rig_run(rig, 1);
}

static void unplug(struct rig *rig, int channel)
{
	rig->unplugged[channel] = true;
	rig_run(rig, 3);
}

static void sample_alone(struct rig *rig, int channel)
{
	rig_run(rig, 0.1);
	analyzer_sample(rig->analyzer, channel, &rig->samples[channel], rig->now_us);
	rig_step(rig);
}

#define assert_reads(rig, expected)                                                                \
	do {                                                                                       \
		assert_int_equal(vote(rig)->status, STATUS_OK);                                    \
		assert_near(vote(rig)->reading.value, expected, 1e-9);                             \
	} while (0)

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
		RIG_TEST(each_pick_is_its_arithmetic),
		RIG_TEST(control_goes_on_while_a_probe_is_calibrated),
		RIG_TEST(with_every_source_held_it_is_held),
		RIG_TEST(with_every_source_in_a_bucket_the_aerator_runs),
		RIG_TEST(a_fault_of_its_sources_is_one_alarm_that_its_relays_hear),
		RIG_TEST(one_faulty_tank_fails_the_lowest),
		RIG_TEST(with_every_source_disabled_it_has_a_fault_of_its_own),
		RIG_TEST(an_aerator_is_known_while_its_probes_are_dead),
		RIG_TEST(a_held_tank_counts_with_its_frozen_value),
		RIG_TEST(nothing_is_dosed_on_a_frozen_value),
		RIG_TEST(a_tank_with_nothing_frozen_keeps_the_aerator_running),
		RIG_TEST(a_tank_in_a_warm_up_or_a_bucket_blinds_no_other),
		RIG_TEST(probes_that_warm_up_together_do_not_start_the_aerator),
		RIG_TEST(a_fault_in_a_hold_leaves_nothing_frozen),
		RIG_TEST(a_stuck_probe_is_left_out_while_two_others_agree),
		RIG_TEST(the_odd_one_of_three_is_named_and_outvoted),
		RIG_TEST(noise_neither_raises_nor_clears_it),
		RIG_TEST(two_ph_probes_that_disagree_stop_dosing_at_once),
		RIG_TEST(an_outvoted_ph_probe_is_not_left_in_charge),
		RIG_TEST(ph_needs_a_median_with_a_majority),
		RIG_TEST(neither_a_cleaning_nor_a_restart_settles_a_dispute),
		RIG_TEST(of_two_oxygen_probes_that_disagree_the_lower_is_believed),
		RIG_TEST(calibrating_a_good_probe_beside_a_stuck_one_does_not_stop_the_air),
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
		RIG_TEST(whatever_happens_a_tank_that_is_seen_to_be_low_has_air),
		RIG_TEST(whatever_happens_dosing_has_most_of_the_live_probes_behind_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
