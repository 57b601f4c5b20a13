/* The alarms that aquad raises by itself. */
#include "alarm_rig.h"

#define AIR(keys) "air = { mode = \"low\"; channel = \"a\"; on = 2; off = 3; " keys " };"

enum { AIR_RELAY = 2 };

static void start(struct rig *rig, const char *a, const char *config)
{
	rig_configure(rig, a, config);
	rig_feed(rig, 5);
}

static void fail_for(struct rig *rig, double seconds)
{
	rig->samples[0].status = STATUS_SENSOR_ERROR;
	rig_run(rig, seconds);
	rig->samples[0].status = STATUS_OK;
}

static void a_fault_drops_the_relay_at_once_and_sounds_after_ten_seconds(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", ""));
	fail_for(rig, 1);
	assert_false(rig_on(rig, ALARM_RELAY));
	fail_for(rig, 9.9);
	assert_alarms(rig, "");
	fail_for(rig, 0.1);
	assert_true(rig_on(rig, HORN));
	rig_run(rig, 1);
	assert_alarms(rig, "fault a critical ended");
	assert_true(rig_on(rig, ALARM_RELAY));
}

static void the_third_fault_in_ten_minutes_does_not_wait(void **state)
{
	struct rig *rig = *state;

	start(rig, "", "");
	for (int i = 0; i < 6; i++) {
		fail_for(rig, 2);
		rig_run(rig, 299);
	}
	assert_alarms(rig, "");
	rig_run(rig, 600);
	for (int i = 0; i < 2; i++) {
		fail_for(rig, 2);
		rig_run(rig, 297);
	}
	assert_alarms(rig, "");
	fail_for(rig, 1);
	assert_alarms(rig, "fault a critical active");
}

static void starting_disabled_and_held_are_no_faults(void **state)
{
	struct rig *rig = *state;

	rig->samples[1].status = STATUS_STARTING;
	start(rig, "enabled = false;", "");
	rig_run(rig, 600);
	start(rig, "", "");
	analyzer_hold(rig->analyzer, 0, rig->now_us + 2 * US_PER_HOUR);
	rig_run(rig, 3590);
	assert_alarms(rig, "");
	rig_run(rig, 20);
	assert_alarms(rig, "hold a critical active");
}

static void an_acknowledged_fault_stays_so_through_a_restart(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", ""));
	rig->unplugged[0] = true;
	rig_run(rig, 20);
	rig_acknowledge(rig);
	rig_restart(rig, true, 5);
	assert_near(rig_time_on(rig, HORN, 60), 0, 0);
	assert_alarms(rig, "fault a critical active acknowledged");

	/* It warms up, and fails again. */
	rig->unplugged[0] = false;
	rig->samples[0].status = STATUS_STARTING;
	rig_run(rig, 8);
	fail_for(rig, 20);
	assert_alarms(rig, "fault a critical active acknowledged");
}

static void a_dead_bus_is_one_alarm_and_what_stays_dead_is_another(void **state)
{
	struct rig *rig = *state;

	start(rig, "", "");
	for (int i = 0; i < 4; i++) {
		rig->unplugged[0] = true;
		rig_run(rig, 2);
		rig->unplugged[1] = true;
		rig_run(rig, 20);
		assert_alarms(rig, "fault line critical active");
		rig->unplugged[1] = false;
		rig_run(rig, 5);
		rig->unplugged[0] = i == 3;
		rig_run(rig, 1);
	}
	assert_string_equal(rig_alarm_text(rig, "fault", "line"),
	                    "No sensor on bus line responds (2 channels): no reply");
	rig_run(rig, 10);
	assert_alarms(rig, "fault a critical active; fault line critical ended");
}

static void a_neighbour_that_misses_polls_does_not_hide_a_dead_probe(void **state)
{
	struct rig *rig = *state;

	start(rig, "", "");
	rig->unplugged[0] = true;
	for (int i = 0; i < 30; i++) {
		rig->unplugged[1] = i % 2;
		rig_run(rig, 1);
	}
	assert_alarms(rig, "fault a critical active");
}

static void one_probe_with_two_channels_is_one_alarm(void **state)
{
	struct rig *rig = *state;

	start(rig, "", "");
	rig->settings.channels[1].address = 1;
	copy_text(rig->settings.channels[1].wiring, WIRING_SIZE, rig->settings.channels[0].wiring);
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig->unplugged[0] = rig->unplugged[1] = true;
	rig_run(rig, 20);
	assert_alarms(rig, "fault a critical active");
	assert_int_equal(analyzer_channel(rig->analyzer, 1)->alarm, ALARM_CRITICAL);

	rig->unplugged[0] = rig->unplugged[1] = false;
	rig_run(rig, 1);
	rig_acknowledge(rig);
	analyzer_hold(rig->analyzer, 1, rig->now_us + 2 * US_PER_HOUR);
	rig_run(rig, 3700);
	assert_alarms(rig, "hold a critical active");
}

static void a_thermometer_speaks_for_the_channel_that_needs_it(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].signal = SIGNAL_PH_MV;
	start(rig, "temperature_channel = \"b\";", "");
	rig->unplugged[1] = true;
	rig_run(rig, 20);
	assert_int_equal(rig_a(rig)->status, STATUS_SENSOR_ERROR);
	assert_alarms(rig, "fault b critical active");
	assert_int_equal(rig_a(rig)->alarm, ALARM_CRITICAL);
}

static void a_missing_temperature_is_one_alarm_and_hides_no_other(void **state)
{
	struct rig *rig = *state;

	rig->samples[0].thermometer = THERMOMETER_NONE;
	start(rig, "", LIMIT("source = \"temperature\"; above = 30;"));
	rig_run(rig, 10);
	assert_string_equal(rig_alarm_text(rig, "fault", "oxygen"),
	                    "oxygen needs a temperature, and a gives none");
	rig_acknowledge(rig);
	start(rig, "",
	      ANNUNCIATORS("", AIR("source = \"temperature\";"))
	              LIMIT("source = \"temperature\"; above = 30;"));
	rig_run(rig, 10);
	assert_alarms(rig, "fault air critical active");
	rig_acknowledge(rig);
	rig_restart(rig, true, 5);
	rig->unplugged[0] = true;
	rig_run(rig, 15);
	assert_alarms(rig, "fault a critical active; fault air critical active acknowledged");
}

static void failed_hardware_and_a_silent_master_are_faults(void **state)
{
	struct rig *rig = *state;

	start(rig, "",
	      "relays = { plc = { mode = \"remote\"; remote_timeout = 5; }; };"
	      "outputs = { loop = { channel = \"a\"; min = 0; max = 9; }; };");
	analyzer_output_hardware(rig->analyzer, 0, "no such device");
	rig_run(rig, 20);
	assert_alarms(rig, "fault loop critical active; fault plc critical active");
	rig_acknowledge(rig);

	rig_restart(rig, true, 1);
	rig_run(rig, 1);
	analyzer_output_hardware(rig->analyzer, 0, "no such device");
	rig_run(rig, 3);
	assert_alarms(rig, "fault loop critical active acknowledged; "
	                   "fault plc critical active acknowledged");
	analyzer_force_relay(rig->analyzer, 0, true, rig->now_us);
	analyzer_output_hardware(rig->analyzer, 0, NULL);
	rig_step(rig);
	assert_alarms(rig, "");
}

static void an_aerator_left_off_is_blocked_after_fifteen_minutes_of_need(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", AIR("override = \"off\";")));
	rig_run(rig, 3600);
	rig_feed(rig, 1.5);
	rig_run(rig, 899);
	assert_alarms(rig, "");
	rig_run(rig, 1);
	assert_string_equal(rig_alarm_text(rig, "blocked", "air"),
	                    "air is switched Off, and a needs it: 1.50 ppm, under 2");
	assert_true(rig_on(rig, HORN) && !rig_on(rig, ALARM_RELAY));
	rig_configure(rig, "", ANNUNCIATORS("", AIR("")));
	assert_alarms(rig, "blocked air critical ended");
}

static void a_day_in_hand_is_a_warning_whatever_the_restarts(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", AIR("override = \"on\";")));
	rig_run(rig, 3600);
	rig_restart(rig, false, 22 * 3600);
	rig_run(rig, 3590);
	assert_alarms(rig, "");
	rig_run(rig, 20);
	assert_alarms(rig, "override air warning active");
}

static void an_overfeed_lasts_until_it_is_released(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", AIR("max_on = 60;")));
	rig_feed(rig, 1);
	rig_run(rig, 60);
	assert_true(rig_on(rig, HORN));
	rig_acknowledge(rig);
	rig_restart(rig, false, 5);
	rig_feed(rig, 5);
	assert_alarms(rig, "overfeed air critical active acknowledged");
	analyzer_release_relay(rig->analyzer, AIR_RELAY);
	rig_step(rig);
	assert_alarms(rig, "");
}

static void a_relay_that_moves_nothing_is_a_warning(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", AIR("response_time = 300;")));
	rig_run(rig, 600);
	for (int i = 0; i < 300; i++)
		rig_feed(rig, 1.5 + 0.02 * (i % 2));
	assert_alarms(rig, "");
	rig_feed(rig, 1.4);
	assert_alarms(rig, "no_response air warning active");
	rig_feed(rig, 1.7);
	rig_run(rig, 3600);
	assert_alarms(rig, "");

	/* The belt breaks. */
	rig_feed(rig, 1.2);
	rig_run(rig, 300);
	assert_alarms(rig, "no_response air warning active");
}

static void an_aerator_that_holds_the_water_between_its_set_points_responds(void **state)
{
	struct rig *rig = *state;

	rig_configure(rig, "", ANNUNCIATORS("", AIR("response_time = 300; on_stop = \"on\";")));
	rig_feed(rig, 2.5);
	assert_near(rig_time_on(rig, AIR_RELAY, 900), 900, 0);
	assert_alarms(rig, "");
}

static void what_no_water_can_reach_is_critical_only_if_done_at_run_time(void **state)
{
	struct rig *rig = *state;

	start(rig, "",
	      "relays = { air = { mode = \"low\"; channel = \"a\"; on = 0; off = 3; };"
	      "vent = { mode = \"high\"; channel = \"a\"; on = 80; off = 9; }; };" LIMIT(
		      "below = 0;"));
	assert_alarms(rig, "unreachable air warning active; unreachable oxygen warning active; "
	                   "unreachable vent warning active");
	assert_string_equal(rig_alarm_text(rig, "unreachable", "vent"),
	                    "vent never reaches on = 80: no water reads over 60 ppm on a");
	rig_acknowledge(rig);
	rig->settings.relays[0].on_set_at_run_time = true;
	rig->settings.relays[1].on_set_at_run_time = true;
	rig->settings.alarms[0].below_set_at_run_time = true;
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
	assert_alarms(rig, "unreachable air critical active; unreachable oxygen critical active; "
	                   "unreachable vent warning active acknowledged");
}

static void an_offset_that_blinds_an_aerator_is_one_critical_alarm(void **state)
{
	struct rig *rig = *state;

	start(rig, "", "");
	assert_string_equal(rig_calibrate(rig, PROCEDURE_REFERENCE, 7), "");
	rig_release(rig);
	start(rig, "", ANNUNCIATORS("", AIR("")));
	assert_alarms(rig, "unreachable air critical active");
	assert_says(rig_alarm_text(rig, "unreachable", "air"), "a reads 2 ppm in water with no");
}

static void sensors_that_turn_out_to_differ_under_one_limit_are_a_warning(void **state)
{
	struct rig *rig = *state;

	rig->samples[1].signal = SIGNAL_PH;
	start(rig, "", LIMIT("below = 4;"));
	assert_says(rig_alarm_text(rig, "unreachable", "oxygen"), "and b, which measures ph");
}

static void a_frozen_value_and_a_calibration_that_is_due_ask_for_maintenance(void **state)
{
	struct rig *rig = *state;

	rig->drift_per_poll = 1e-6;
	start(rig, "calibration_due = \"30d\";", "");
	assert_string_equal(rig_alarm_text(rig, "maintenance", "a"),
	                    "a needs maintenance (calibration is due)");
	rig_run(rig, 6 * 3600 + 1);
	assert_alarms(rig, "maintenance a warning active; maintenance b warning active");
}

static void crash(struct rig *rig, int64_t away_s)
{
	rig_restart(rig, false, (double)away_s);
	analyzer_note_outage(rig->analyzer, away_s);
	rig_step(rig);
}

static void outages_are_listed_until_they_are_acknowledged(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", ""));
	crash(rig, 2 * 3600 + 300);
	assert_says(rig_alarm_text(rig, "restart", "aquad"),
	            "control was away for up to 2 h 5 min");
	crash(rig, 60);
	rig_restart(rig, true, 5);
	rig_run(rig, 3600);
	assert_alarms(rig, "restart aquad warning ended");
	assert_says(rig_alarm_text(rig, "restart", "aquad"), "restarted 2 times");
	assert_says(rig_alarm_text(rig, "restart", "aquad"), "up to 2 h 6 min in all");
	assert_true(!rig_on(rig, HORN) && rig_on(rig, ALARM_RELAY));
	assert_int_equal(rig_logged(rig, "restart raised"), 2);
	rig_acknowledge(rig);
	crash(rig, 7);
	assert_says(rig_alarm_text(rig, "restart", "aquad"), "away for up to 7 s");
}

static void a_board_that_learns_the_date_late_corrects_the_outage(void **state)
{
	struct rig *rig = *state;

	start(rig, "", LIMIT("below = 4;"));
	rig_feed(rig, 1);

	int64_t night_wall_s = rig->wall_s;
	crash(rig, -600);
	assert_says(rig_alarm_text(rig, "restart", "aquad"), "away for an unknown time");
	rig_run(rig, 30);
	rig->wall_s += 600 + 3 * 3600;
	rig_run(rig, 1);
	assert_says(rig_alarm_text(rig, "restart", "aquad"), "away for up to 3 h");
	assert_int_equal(rig_alarm(rig, "restart", "aquad")->since_wall_s, rig->wall_s - 31);
	assert_int_equal(rig_alarm(rig, "oxygen", "a")->since_wall_s, night_wall_s);
}

static void a_full_list_drops_what_has_ended_to_take_a_new_alarm(void **state)
{
	struct rig *rig = *state;

	start(rig, "", ANNUNCIATORS("", "") LIMIT("below = 4;"));
	for (int i = 0; i < MAX_ALARMS; i++) {
		struct alarm_key key = { "old", ABOUT_CHANNEL };

		print_text(key.subject, NAME_SIZE, "%d", i);
		assert_non_null(analyzer_shelve(rig->analyzer, &key, ALARM_WARNING, US_PER_HOUR,
		                                rig->now_us));
	}
	rig_feed(rig, 1);
	assert_says(rig_alarm_text(rig, "oxygen", "a"), "a is low");
	assert_true(rig_on(rig, HORN));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_fault_drops_the_relay_at_once_and_sounds_after_ten_seconds),
		RIG_TEST(the_third_fault_in_ten_minutes_does_not_wait),
		RIG_TEST(starting_disabled_and_held_are_no_faults),
		RIG_TEST(an_acknowledged_fault_stays_so_through_a_restart),
		RIG_TEST(a_dead_bus_is_one_alarm_and_what_stays_dead_is_another),
		RIG_TEST(a_neighbour_that_misses_polls_does_not_hide_a_dead_probe),
		RIG_TEST(one_probe_with_two_channels_is_one_alarm),
		RIG_TEST(a_thermometer_speaks_for_the_channel_that_needs_it),
		RIG_TEST(a_missing_temperature_is_one_alarm_and_hides_no_other),
		RIG_TEST(failed_hardware_and_a_silent_master_are_faults),
		RIG_TEST(an_aerator_left_off_is_blocked_after_fifteen_minutes_of_need),
		RIG_TEST(a_day_in_hand_is_a_warning_whatever_the_restarts),
		RIG_TEST(an_overfeed_lasts_until_it_is_released),
		RIG_TEST(a_relay_that_moves_nothing_is_a_warning),
		RIG_TEST(an_aerator_that_holds_the_water_between_its_set_points_responds),
		RIG_TEST(what_no_water_can_reach_is_critical_only_if_done_at_run_time),
		RIG_TEST(an_offset_that_blinds_an_aerator_is_one_critical_alarm),
		RIG_TEST(sensors_that_turn_out_to_differ_under_one_limit_are_a_warning),
		RIG_TEST(a_frozen_value_and_a_calibration_that_is_due_ask_for_maintenance),
		RIG_TEST(outages_are_listed_until_they_are_acknowledged),
		RIG_TEST(a_board_that_learns_the_date_late_corrects_the_outage),
		RIG_TEST(a_full_list_drops_what_has_ended_to_take_a_new_alarm),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
