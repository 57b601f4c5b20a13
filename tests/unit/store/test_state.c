/* The state files. format-1/ is what users have on disk: it never changes, and must always open. */
#include <errno.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../assertions.h"
#include "aquad/config/document.h"
#include "aquad/store/state.h"

#define SAMPLES "tests/unit/store"
#define ALL_PARTS (STATE_CALIBRATION | STATE_SETTINGS | STATE_RETAINED)

static const char *const names[] = { "calibration.conf", "settings.conf", "latches.conf" };

struct disk {
	char folder[64];
	struct state sample;
	struct state loaded;
	struct state_damage damage;
	struct refusal why;
	char path[PATH_SIZE];
};

static const char *path_in(struct disk *disk, const char *name, const char *suffix)
{
	snprintf(disk->path, sizeof(disk->path), "%s/%s%s", disk->folder, name, suffix);
	return disk->path;
}

static void put(const char *path, const char *data, size_t size)
{
	FILE *file = fopen(path, "we");

	assert_non_null(file);
	assert_int_equal(fwrite(data, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
}

static bool load(struct disk *disk)
{
	state_clear(&disk->loaded);
	text_clear(&disk->damage.notes);
	disk->damage.lost = 0;
	return state_load(&disk->loaded, disk->folder, &disk->damage, &disk->why);
}

static void assert_loaded(const struct disk *disk, const struct state *expected)
{
	struct text want = { 0 }, got = { 0 };

	state_format(expected, ALL_PARTS, &want);
	state_format(&disk->loaded, ALL_PARTS, &got);
	assert_string_equal(got.data, want.data);
	text_clear(&want);
	text_clear(&got);
}

static int setup(void **state)
{
	struct disk *disk = *state = calloc(1, sizeof(*disk));

	if (!disk)
		return -1;
	/* Thousands of syncs cost nothing in memory. */
	snprintf(disk->folder, sizeof(disk->folder), "%s/aquad-XXXXXX",
	         access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		state_peek(&disk->sample, (enum state_part)(1 << i), SAMPLES "/format-1");
	return mkdtemp(disk->folder)
	               ? state_save(&disk->sample, &disk->loaded, ALL_PARTS, disk->folder)
	               : -1;
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

static int teardown(void **state)
{
	struct disk *disk = *state;
	int r = nftw(disk->folder, remove_one, 4, FTW_DEPTH | FTW_PHYS);

	state_clear(&disk->sample);
	state_clear(&disk->loaded);
	text_clear(&disk->damage.notes);
	free(disk);
	return r;
}

static void assert_number(double value, double expected)
{
	assert_memory_equal(&value, &expected, sizeof(value));
}

static void format_1_opens_whole(void **state)
{
	const struct state *sample = &((struct disk *)*state)->sample;
	const struct calibration *pages = sample->book.pages;

	assert_int_equal(sample->book.count, 3);
	assert_string_equal(pages[0].sensor.serial, "4711");
	assert_int_equal(pages[0].calibrated_wall_s, 1772373600);
	assert_number(pages[0].constants.offset, 12.25);
	assert_number(pages[0].constants.gain, 0.94);
	assert_number(pages[0].constants.alkaline_gain, 0.925);
	assert_number(pages[0].constants.knee_mv, -3.5);
	assert_true(isnan(pages[0].entries[0].value));

	assert_string_equal(pages[1].sensor.channel, "mlss");
	assert_true(pages[1].constants.zeroed);
	assert_number(pages[1].constants.snapshot_signal, 2850.5);
	assert_int_equal(pages[1].entries[0].procedure, PROCEDURE_SPAN);
	assert_number(pages[1].entries[0].value, 3200);
	assert_number(pages[2].constants.reference_signal, 0.33);

	assert_int_equal(sample->overrides.count, 2);
	assert_string_equal(overrides_find(&sample->overrides, "relays.blower.on")->base, "1.5");
	assert_string_equal(overrides_find(&sample->overrides, "cleaning.jets.steps")->value,
	                    "a; a, b");
	assert_int_equal(sample->retained.relay_count, 1);
	assert_string_equal(sample->retained.relays[0].name, "feeder");
	assert_int_equal(sample->retained.relays[0].latch, LATCH_MAX_ON);

	/* What "undo" returns to is taken from the last step. */
	assert_number(pages[0].previous.alkaline_gain, 1);
	assert_number(pages[1].previous.gain, 1);
	assert_number(pages[1].previous.offset, -35);
}

static void assert_format_2_alarms(const struct retained *retained)
{
	const struct alarm *alarms = retained->alarms;
	char text[SENTENCE_SIZE];

	assert_int_equal(retained->alarm_count, 3);
	alarm_describe(&alarms[0], false, text);
	assert_string_equal(text, "Fry \"A\": basin is low: 1.42 mg/L, under 5, when last read");
	assert_true(alarms[0].state.raised && alarms[0].state.active && alarms[0].state.shelved);
	assert_false(alarms[0].state.unacknowledged);
	assert_int_equal(alarms[0].memory, ALARM_STAYS_ACTIVE);
	assert_int_equal(alarms[0].side, SIDE_LOW);
	assert_int_equal(alarms[0].count, 2);
	assert_int_equal(alarms[0].since_wall_s, retained->wall_s - 20 * INT64_C(60));
	assert_int_equal(retained->now_us - alarms[0].acknowledged_us, 600000000);
	assert_int_equal(alarms[0].shelved_until_us - retained->now_us, 1800500000);
	assert_number(alarms[0].excursion.worst.value, 1.1);

	assert_true(alarms[1].state.unacknowledged && !alarms[1].state.shelved);
	assert_int_equal(alarms[1].kind, ALARM_RESTART);
	assert_int_equal(alarms[1].away_s, 5400);
	assert_int_equal(alarms[2].key.about, ABOUT_RELAY);
	assert_int_equal(alarms[2].delay, DELAY_RUNNING);
	assert_int_equal(alarms[2].waited_us, 2 * US_PER_HOUR);
}

static void assert_format_2_sample(const struct state *sample)
{
	const struct retained *retained = &sample->retained;
	const struct retained_channel *channels = retained->channels;
	const struct time_on *time_on = &retained->relays[0].time_on;

	assert_string_equal(sample->book.pages[0].sensor.channel, "inlet");
	assert_number(sample->book.pages[0].previous.alkaline_gain, 0.96);
	assert_int_equal(sample->book.pages[0].previous_wall_s, 1772440200);
	assert_int_equal(sample->book.pages[0].entries[0].procedure, PROCEDURE_UNDO);
	assert_non_null(overrides_find(&sample->overrides, "relays.blower.override"));

	assert_int_equal(retained->wall_s, 1772373600);
	assert_string_equal(channels[0].wiring, "/dev/ttyUSB0:1:1");
	assert_int_equal(channels[0].first_measure, MEASURE_DO);
	assert_int_equal(channels[0].holds.manual_until_us - retained->now_us, 90500000);
	assert_int_equal(retained->now_us - channels[0].hidden_since_us, 30000000);
	assert_false(channels[0].holds.awaits_release);
	assert_true(channels[1].holds.awaits_release && channels[1].holds.ran_out);
	assert_string_equal(retained->relays[0].pin, "GPIO22");
	assert_int_equal(retained->relays[0].latch, LATCH_MAX_PER_DAY);
	assert_int_equal(time_on->counted_us, 75250000);
	assert_int_equal(time_on->day_us[2], 600000000);
	assert_int_equal(time_on->slot_ends_us - retained->now_us, 420000000);
	assert_format_2_alarms(retained);
}

static void format_2_opens_whole_and_is_written_whole(void **state)
{
	struct disk *disk = *state;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		state_peek(&disk->sample, (enum state_part)(1 << i), SAMPLES "/format-2");
	assert_format_2_sample(&disk->sample);
	assert_int_equal(state_save(&disk->sample, &disk->loaded, ALL_PARTS, disk->folder), 0);
	assert_true(load(disk));
	assert_format_2_sample(&disk->loaded);
}

static void other_measures_and_the_alarms_of_inputs_are_stored_whole(void **state)
{
	struct disk *disk = *state;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		state_peek(&disk->sample, (enum state_part)(1 << i), SAMPLES "/format-2");

	struct calibration *page = &disk->sample.book.pages[0];
	struct alarm *alarms = disk->sample.retained.alarms;
	page->sensor.measure = disk->sample.retained.channels[0].first_measure = MEASURE_OTHER;
	page->constants = (struct constants){ -1250.5, 4, 1, 0, 150000.25, NAN };
	copy_text(alarms[0].excursion.unit, UNIT_LABEL_SIZE, "mg/L as \"N\" dry");
	alarms[1].key.about = ABOUT_MODULE;
	alarms[2].key.about = ABOUT_INPUT;
	assert_int_equal(state_save(&disk->sample, &disk->loaded, ALL_PARTS, disk->folder), 0);
	assert_true(load(disk));

	page = &disk->loaded.book.pages[0];
	alarms = disk->loaded.retained.alarms;
	assert_int_equal(page->sensor.measure, MEASURE_OTHER);
	assert_number(page->constants.offset, -1250.5);
	assert_number(page->constants.reference_signal, 150000.25);
	assert_int_equal(disk->loaded.retained.channels[0].first_measure, MEASURE_OTHER);
	assert_string_equal(alarms[0].excursion.unit, "mg/L as \"N\" dry");
	assert_int_equal(alarms[1].key.about, ABOUT_MODULE);
	assert_int_equal(alarms[2].key.about, ABOUT_INPUT);
}

static void integrals_and_running_hours_are_stored_whole(void **state)
{
	struct disk *disk = *state;
	struct retained *retained = &disk->sample.retained;
	struct retained_relay blower = { "blower", "GPIO23", .run_us = 9000 * US_PER_HOUR + 1 };
	struct retained_loop loop = { "buffer", "/dev/ttyS1:3:1", ACTION_BOTH, -100.0 / 3 };

	retained_clear(retained);
	retained->now_us = 90 * US_PER_S;
	loop.stored_us = retained->now_us - US_PER_HOUR;
	assert_int_equal(retained_add_relay(retained, &blower), 0);
	assert_int_equal(retained_add_loop(retained, &loop), 0);
	assert_int_equal(state_save_retained(&disk->sample, 0, disk->folder), 0);
	assert_true(load(disk));

	retained = &disk->loaded.retained;
	assert_int_equal(retained->relays[0].run_us, blower.run_us);
	assert_int_equal(retained->loop_count, 1);
	assert_string_equal(retained->loops[0].name, "buffer");
	assert_string_equal(retained->loops[0].wiring, loop.wiring);
	assert_int_equal(retained->loops[0].action, ACTION_BOTH);
	assert_number(retained->loops[0].integral, loop.integral);
	assert_int_equal(retained->now_us - retained->loops[0].stored_us, US_PER_HOUR);
}

static void an_integral_that_no_loop_can_have_is_damage(void **state)
{
	static const double integrals[] = { 100.01, -100.01, (double)NAN, HUGE_VAL };
	struct disk *disk = *state;

	for (size_t i = 0; i < ARRAY_SIZE(integrals); i++) {
		struct retained_loop loop = { "buffer", .integral = integrals[i] };

		retained_clear(&disk->sample.retained);
		assert_int_equal(retained_add_loop(&disk->sample.retained, &loop), 0);
		assert_int_equal(state_save_retained(&disk->sample, 0, disk->folder), 0);
		assert_true(load(disk));
		assert_int_equal(disk->damage.lost, STATE_RETAINED);
		assert_int_equal(disk->loaded.retained.loop_count, 0);
	}
}

static void a_site_without_loops_stores_nothing_of_them(void **state)
{
	struct disk *disk = *state;
	struct text text = { 0 };

	state_peek(&disk->sample, STATE_RETAINED, SAMPLES "/format-2");
	state_format(&disk->sample, STATE_RETAINED, &text);
	assert_non_null(strstr(text.data, " counted = "));
	assert_null(strstr(text.data, " run = "));
	assert_null(strstr(text.data, "loops"));
	text_clear(&text);
}

static void a_hold_from_before_the_date_was_set_can_be_stored(void **state)
{
	struct disk *disk = *state;
	struct retained_channel channel = { .holds.awaits_release = true,
		                            .hidden_since_us = -20000 * US_PER_DAY };

	assert_int_equal(retained_add_channel(&disk->sample.retained, &channel), 0);
	assert_int_equal(state_save_retained(&disk->sample, 0, disk->folder), 0);
	assert_true(load(disk));
	assert_true(disk->loaded.retained.channels &&
	            disk->loaded.retained.channels[0].holds.awaits_release);
}

static void a_save_that_fails_leaves_its_date(void **state)
{
	struct disk *disk = *state;

	assert_int_equal(mkdir(path_in(disk, names[2], ".new"), 0700), 0);
	for (int64_t i = 1; i <= 2; i++)
		assert_int_equal(state_save_retained(&disk->sample, i * 1500000, disk->folder),
		                 -EISDIR);
	assert_int_equal(state_unsaved_since(disk->folder), 1500000);
	assert_int_equal(rmdir(path_in(disk, names[2], ".new")), 0);
	assert_int_equal(state_save_retained(&disk->sample, 0, disk->folder), 0);
	assert_int_equal(state_unsaved_since(disk->folder), NEVER);
}

static void a_file_that_is_gone_with_its_spare_is_a_loss(void **state)
{
	struct disk *disk = *state;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		assert_int_equal(unlink(path_in(disk, names[i], "")), 0);
		assert_int_equal(unlink(path_in(disk, names[i], ".spare")), 0);
		for (int start = 0; start < 2; start++) {
			assert_true(load(disk));
			assert_true(
				state_damage_has_lost(&disk->damage, (enum state_part)(1 << i)));
		}
		assert_int_equal(state_acknowledge(disk->folder), 0);
		assert_true(load(disk));
		assert_int_equal(disk->damage.notes.length, 0);
	}
}

static void no_damaged_file_is_overwritten(void **state)
{
	struct disk *disk = *state;

	for (int i = 0; i < 101; i++) {
		put(path_in(disk, names[0], ""), "x", 1);
		assert_true(load(disk));
	}
	assert_int_equal(access(path_in(disk, names[0], ".damaged-101"), F_OK), 0);
}

static void every_digit_and_character_survives(void **state)
{
	struct disk *disk = *state;
	struct calibration *page = &disk->sample.book.pages[2];

	page->constants.offset = 1.23456789012345e-7;
	page->constants.gain = 1 + 1.0 / 3;
	copy_text(page->sensor.serial, SERIAL_SIZE, "\"; /* \\ #\n");
	assert_int_equal(state_save(&disk->sample, &disk->loaded, STATE_CALIBRATION, disk->folder),
	                 0);
	assert_true(load(disk));
	assert_number(disk->loaded.book.pages[2].constants.offset, page->constants.offset);
	assert_number(disk->loaded.book.pages[2].constants.gain, page->constants.gain);
	assert_string_equal(disk->loaded.book.pages[2].sensor.serial, page->sensor.serial);
}

static void a_full_book_fits_its_file(void **state)
{
	struct disk *disk = *state;
	struct calibration page = disk->sample.book.pages[0];

	for (int i = 0; i < 2 * MAX_CALIBRATION_ENTRIES; i++) {
		struct constants constants = page.constants;
		constants.offset = -1.0 / (30000 + i);
		constants.gain = 1 - 1.0 / (30 + i);
		calibration_record(&page, PROCEDURE_DEFAULT_SPAN, -1.0 / 30000, &constants,
		                   1772373600);
	}
	for (int i = disk->sample.book.count; i <= MAX_CALIBRATIONS; i++) {
		snprintf(page.sensor.serial, SERIAL_SIZE, "%032d", i);
		assert_int_equal(calibration_book_put(&disk->sample.book, &page),
		                 i < MAX_CALIBRATIONS ? 0 : -ENOSPC);
	}
	assert_int_equal(state_save(&disk->sample, &disk->loaded, STATE_CALIBRATION, disk->folder),
	                 0);
	assert_true(load(disk));
	assert_loaded(disk, &disk->sample);
}

static int stored_of(struct disk *disk, const struct alarm *alarm, int count)
{
	retained_clear(&disk->sample.retained);
	for (int i = 0; i < count; i++)
		assert_int_equal(retained_add_alarm(&disk->sample.retained, alarm), 0);
	assert_int_equal(state_save_retained(&disk->sample, 0, disk->folder), 0);
	assert_true(load(disk));
	assert_string_equal(text_string(&disk->damage.notes), "");
	return disk->loaded.retained.alarm_count;
}

static void every_limit_fits_its_file_and_no_flood_keeps_it_from_being_saved(void **state)
{
	struct disk *disk = *state;
	struct alarm alarm = {
		.state = { true, true, false, true },
		.count = 1000,
		.first_wall_s = 1772373600,
		.since_wall_s = 1772373600,
		.excursion = { SIDE_HIGH,
		               SOURCE_TEMPERATURE,
		               0,
		               1.0 / 3,
		               1.0 / 7,
		               { 1.0 / 9 },
		               { 1.0 / 11 } },
	};

	memset(alarm.key.name, 'n', NAME_SIZE - 1);
	memset(alarm.key.subject, 's', NAME_SIZE - 1);
	memset(alarm.text, '"', LABEL_SIZE - 1);
	assert_int_equal(stored_of(disk, &alarm, MAX_ENTRIES * MAX_ENTRIES),
	                 MAX_ENTRIES * MAX_ENTRIES);

	/* A device's own words need not be UTF-8. */
	memset(alarm.text, 0xFF, SENTENCE_SIZE - 1);
	assert_in_range(stored_of(disk, &alarm, MAX_ALARMS), 500, MAX_ALARMS - 1);
}

static void damage_and_load(struct disk *disk, const char *name, const char *suffix,
                            const char *data, size_t size)
{
	put(path_in(disk, name, suffix), data, size);
	assert_true(load(disk));
	assert_loaded(disk, &disk->sample);
	if (*suffix) {
		assert_int_equal(disk->damage.notes.length, 0);
		return;
	}
	assert_non_null(strstr(text_string(&disk->damage.notes), "its spare copy was used"));
	assert_int_equal(unlink(path_in(disk, name, ".damaged-1")), 0);
	assert_int_equal(state_acknowledge(disk->folder), 0);
}

static void a_file_cut_or_altered_at_any_byte_gives_way_to_its_twin(void **state)
{
	struct disk *disk = *state;
	char *data;
	size_t size;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		assert_int_equal(
			file_read(path_in(disk, names[i], ""), DOCUMENT_LIMIT, &data, &size), 0);
		for (size_t at = 0; at < size; at++) {
			damage_and_load(disk, names[i], ".spare", data, at);
			damage_and_load(disk, names[i], "", data, at);
			data[at] ^= 1;
			damage_and_load(disk, names[i], "", data, size);
			data[at] ^= 1;
		}
		free(data);
	}
}

static void a_loss_is_told_at_every_start_until_it_is_acknowledged(void **state)
{
	struct disk *disk = *state;

	put(path_in(disk, names[0], ""), "", 0);
	put(path_in(disk, names[0], ".spare"), "x", 1);
	for (int start = 0; start < 2; start++) {
		assert_true(load(disk));
		assert_int_equal(disk->loaded.book.count, 0);
		assert_int_equal(disk->loaded.overrides.count, 2);
		assert_non_null(strstr(text_string(&disk->damage.notes), "FACTORY calibration"));
	}
	assert_int_equal(state_acknowledge(disk->folder), 0);
	assert_true(load(disk));
	assert_int_equal(disk->damage.notes.length, 0);
	assert_int_equal(access(path_in(disk, names[0], ".spare.damaged-1"), F_OK), 0);
}

static void a_newer_format_is_left_alone(void **state)
{
	struct disk *disk = *state;
	char *data;
	size_t size;

	assert_int_equal(file_read(SAMPLES "/newer.conf", DOCUMENT_LIMIT, &data, &size), 0);
	put(path_in(disk, names[2], ""), data, size);
	free(data);
	assert_false(load(disk));
	assert_non_null(strstr(disk->why.text, "a newer aquad wrote it in format 3"));
	assert_int_equal(access(path_in(disk, names[2], ""), F_OK), 0);
}

static void a_change_to_two_files_is_finished_after_a_power_cut(void **state)
{
	struct disk *disk = *state;
	struct state wiped = { .retained = disk->sample.retained };
	struct text text = { 0 };

	state_format(&wiped, STATE_CALIBRATION | STATE_SETTINGS, &text);
	put(path_in(disk, "pending.conf", ""), text.data, text.length);
	text_clear(&text);
	for (int start = 0; start < 2; start++) {
		assert_true(load(disk));
		assert_loaded(disk, &wiped);
		assert_int_equal(access(path_in(disk, "pending.conf", ""), F_OK), -1);
	}
}

static void a_change_that_fails_at_its_second_file_is_undone(void **state)
{
	struct disk *disk = *state;
	struct state wiped = { 0 };

	assert_int_equal(mkdir(path_in(disk, "settings.conf", ".new"), 0700), 0);
	assert_int_equal(
		state_save(&wiped, &disk->sample, STATE_CALIBRATION | STATE_SETTINGS, disk->folder),
		-EISDIR);
	assert_int_equal(rmdir(path_in(disk, "settings.conf", ".new")), 0);
	assert_true(load(disk));
	assert_loaded(disk, &disk->sample);
}

#define DISK_TEST(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
	const struct CMUnitTest tests[] = {
		DISK_TEST(format_1_opens_whole),
		DISK_TEST(format_2_opens_whole_and_is_written_whole),
		DISK_TEST(other_measures_and_the_alarms_of_inputs_are_stored_whole),
		DISK_TEST(integrals_and_running_hours_are_stored_whole),
		DISK_TEST(an_integral_that_no_loop_can_have_is_damage),
		DISK_TEST(a_site_without_loops_stores_nothing_of_them),
		DISK_TEST(a_file_that_is_gone_with_its_spare_is_a_loss),
		DISK_TEST(a_hold_from_before_the_date_was_set_can_be_stored),
		DISK_TEST(a_save_that_fails_leaves_its_date),
		DISK_TEST(no_damaged_file_is_overwritten),
		DISK_TEST(every_digit_and_character_survives),
		DISK_TEST(a_full_book_fits_its_file),
		DISK_TEST(every_limit_fits_its_file_and_no_flood_keeps_it_from_being_saved),
		DISK_TEST(a_file_cut_or_altered_at_any_byte_gives_way_to_its_twin),
		DISK_TEST(a_loss_is_told_at_every_start_until_it_is_acknowledged),
		DISK_TEST(a_newer_format_is_left_alone),
		DISK_TEST(a_change_to_two_files_is_finished_after_a_power_cut),
		DISK_TEST(a_change_that_fails_at_its_second_file_is_undone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
