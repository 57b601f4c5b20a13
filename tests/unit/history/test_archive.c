/* What the archive keeps, for how long, and whatever the date does. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "fixture.h"

#define AN_HOUR 480 /* samples */

static void add_event(struct fixture *fixture, const char *kind, const char *subject)
{
	struct event_record event = { { fixture->snapshot.wall_ms }, kind, subject, "text" };

	assert_true(archive_add_event(fixture->archive, &event));
}

static off_t size_on_disk(struct fixture *fixture)
{
	struct stat status;

	assert_true(archive_commit(fixture->archive));
	fixture_reopen(fixture);
	assert_int_equal(stat(fixture->path, &status), 0);
	return status.st_size;
}

static void a_sample_is_read_at_once_and_lasts_once_committed(void **state)
{
	struct fixture *fixture = *state;
	struct samples_seen seen;

	fixture_record(fixture, 2.125, 1);
	assert_true(archive_commit(fixture->archive));
	fixture_record(fixture, 3, 1);
	assert_int_equal(samples_of(fixture, everything_of("basin")).count, 2);

	fixture_reopen(fixture);
	seen = samples_of(fixture, everything_of("basin"));
	assert_int_equal(seen.count, 1);
	assert_int_equal(seen.first.position.wall_ms, MARCH_FIRST_MS);
	assert_near(seen.first.point.value, 2.125, 0);
	assert_near(seen.first.point.temperature_c, 18.5, 0);
	assert_int_equal(seen.first.relays_on, 2);
	assert_string_equal(seen.quantity.unit, "ppm");
}

static void a_unit_may_hold_spaces_and_colons(void **state)
{
	struct fixture *fixture = *state;
	struct series *channels = fixture->series;

	channels[0].quantity = (struct quantity){ "other", "mg/L as N (1:2)" };
	fixture_record(fixture, 200000, 1);
	size_on_disk(fixture);
	assert_string_equal(samples_of(fixture, everything_of("basin")).quantity.unit,
	                    "mg/L as N (1:2)");
	assert_int_equal(samples_of(fixture, everything_of(channels[1].name)).count, 1);
}

static void an_hour_sums_up_only_good_samples(void **state)
{
	struct fixture *fixture = *state;
	struct point *point = &fixture->series[0].point;
	struct hours_seen seen;

	point->status = STATUS_NOT_RESPONDING;
	fixture_record(fixture, NAN, 5);
	point->status = STATUS_OK;
	fixture_record(fixture, 4, 1);
	fixture_record(fixture, 1, 2);
	point->hold = HOLD_CLEANING;
	fixture_record(fixture, 50, 7);

	seen = hours_of(fixture, everything_of("basin"));
	assert_int_equal(seen.count, 1);
	assert_int_equal(seen.total.samples, 15);
	assert_int_equal(seen.total.faulted, 5);
	assert_int_equal(seen.total.held, 7);
	assert_int_equal(seen.total.value.count, 3);
	assert_near(seen.total.value.min, 1, 0);
	assert_near(seen.total.value.max, 4, 0);
	assert_near(seen.total.value.sum, 6, 0);
	assert_near(seen.total.temperature_c.sum, 55.5, 0);
}

static void a_restart_continues_the_hour(void **state)
{
	struct fixture *fixture = *state;

	fixture_record(fixture, 1, 10);
	size_on_disk(fixture);
	fixture_record(fixture, 2, AN_HOUR - 10);
	assert_int_equal(hours_of(fixture, everything_of("basin")).count, 1);
	fixture_record(fixture, 2, 1);
	assert_int_equal(hours_of(fixture, everything_of("basin")).count, 2);
}

static void channels_are_followed_by_name_and_units_never_mix(void **state)
{
	struct fixture *fixture = *state;
	struct series *channels = fixture->series;
	struct hours_seen hours;

	fixture_record(fixture, 2, 3);
	channels[1] = channels[0];
	channels[1].quantity = (struct quantity){ "do", "%sat" };
	channels[1].point.value = 90;
	copy_text(channels[0].name, NAME_SIZE, "basin2");
	fixture_record(fixture, 7, 2);

	assert_near(samples_of(fixture, everything_of("basin")).sum, 3 * 2 + 2 * 90, 0);
	assert_int_equal(samples_of(fixture, everything_of("mlss")).count, 3);
	assert_int_equal(samples_of(fixture, everything_of("basin2")).count, 2);
	hours = hours_of(fixture, everything_of("basin"));
	assert_string_equal(hours.first.quantity.unit, "ppm");
	assert_near(hours.first.summary.value.max, 2, 0);
	assert_string_equal(hours.last.quantity.unit, "%sat");
	assert_near(hours.last.summary.value.min, 90, 0);
}

/* 32 channels and 32 loops, with names that differ only at their very end. */
static void the_largest_plant_keeps_every_series_for_keep(void **state)
{
	struct fixture *fixture = *state;

	fixture->keep_ms = 3 * MS_PER_DAY;
	fixture->snapshot.interval_ms = MS_PER_HOUR;
	fixture->snapshot.series_count = MAX_SERIES;
	for (int i = 0; i < MAX_SERIES; i++) {
		struct series *series = &fixture->series[i];

		*series = (struct series){ .point.value = i };
		print_text(series->name, sizeof(series->name), "%031d" SERIES_SET_POINT, i);
		memset(series->quantity.measure, 'm', sizeof(series->quantity.measure) - 1);
		memset(series->quantity.unit, 'u', sizeof(series->quantity.unit) - 1);
	}
	fixture_record(fixture, 0, 72);
	size_on_disk(fixture);
	for (int i = 0; i < MAX_SERIES; i++) {
		struct selection selection = everything_of(fixture->series[i].name);
		struct samples_seen seen = samples_of(fixture, selection);

		assert_int_equal(seen.count, 72);
		assert_near(seen.sum, 72 * i, 0);
		assert_string_equal(seen.quantity.unit, fixture->series[i].quantity.unit);
		assert_int_equal(hours_of(fixture, selection).count, 72);
	}
}

static void a_date_that_repeats_overwrites_nothing(void **state)
{
	struct fixture *fixture = *state;
	struct selection rest = everything_of("basin");
	struct hours_seen hours;

	fixture_record(fixture, 1, 2 * AN_HOUR);
	fixture->snapshot.wall_ms = MARCH_FIRST_MS;
	fixture_record(fixture, 10, 2 * AN_HOUR);

	assert_near(samples_of(fixture, rest).sum, 11 * 2 * AN_HOUR, 0);
	hours = hours_of(fixture, rest);
	assert_int_equal(hours.count, 4);
	assert_near(hours.total.value.sum, 11 * 2 * AN_HOUR, 0);

	/* A page can end between two samples of the same date. */
	rest.resume = (struct position){ MARCH_FIRST_MS, 2 };
	assert_near(samples_of(fixture, rest).sum, 11 * 2 * AN_HOUR - 1, 0);
}

static void a_date_that_leaps_prunes_nothing(void **state)
{
	static const int64_t dates_ms[] = { MARCH_FIRST_MS, 0, MARCH_FIRST_MS + 9000 * MS_PER_DAY,
		                            MARCH_FIRST_MS + MS_PER_DAY };
	struct fixture *fixture = *state;

	fixture->keep_ms = MS_PER_DAY;
	for (size_t i = 0; i < ARRAY_SIZE(dates_ms); i++) {
		fixture->snapshot.wall_ms = dates_ms[i];
		fixture_record(fixture, 1, 3 * AN_HOUR);
		size_on_disk(fixture);
	}
	assert_int_equal(samples_of(fixture, everything_of("basin")).count, 12 * AN_HOUR);
	assert_int_equal(hours_of(fixture, everything_of("basin")).total.samples, 12 * AN_HOUR);
}

static void summaries_are_kept_for_keep(void **state)
{
	struct fixture *fixture = *state;
	struct hours_seen hours;

	fixture->keep_ms = 2 * MS_PER_DAY;
	fixture->snapshot.interval_ms = MS_PER_HOUR / 4;
	for (int day = 0; day < 10; day++) {
		fixture_record(fixture, day, 4 * 24);
		size_on_disk(fixture);
	}
	hours = hours_of(fixture, everything_of("basin"));
	assert_in_range(hours.count, 48, 50);
	assert_int_equal(hours.last.position.wall_ms, MARCH_FIRST_MS + 239 * MS_PER_HOUR);
}

static void a_date_that_never_rests_fills_no_disk(void **state)
{
	struct fixture *fixture = *state;

	fixture->keep_ms = MS_PER_DAY;
	for (int i = 0; i < 5000; i++) {
		fixture->snapshot.wall_ms = MARCH_FIRST_MS + i % 2 * MS_PER_DAY;
		fixture_record(fixture, 1, 1);
	}
	assert_in_range(hours_of(fixture, everything_of("basin")).count, 24, 2000);
}

static void the_size_stops_growing_and_the_last_samples_stay(void **state)
{
	struct fixture *fixture = *state;
	struct selection selection = everything_of("basin");
	struct samples_seen seen;
	struct survey survey;
	off_t full;

	fixture->keep_ms = 17 * MS_PER_DAY;
	fixture->snapshot.series_count = 1;
	fixture_record(fixture, 1, 200000);
	full = size_on_disk(fixture);
	fixture_record(fixture, 1, 50000);
	assert_in_range(size_on_disk(fixture), full, full + full / 50);

	seen = samples_of(fixture, selection);
	assert_in_range(seen.count, 176932, 176932 + AN_HOUR);
	assert_int_equal(seen.last.position.wall_ms, fixture->snapshot.wall_ms - 7500);

	selection.from_ms = seen.first.position.wall_ms - MS_PER_HOUR;
	assert_true(archive_survey(fixture->archive, &selection, &survey));
	assert_true(survey.known && survey.pruned);
	selection.from_ms = seen.first.position.wall_ms + MS_PER_HOUR;
	assert_true(archive_survey(fixture->archive, &selection, &survey));
	assert_false(survey.pruned);
}

static void a_flood_of_one_kind_of_event_spares_the_others(void **state)
{
	struct fixture *fixture = *state;
	struct selection selection = everything_of("");

	add_event(fixture, "calibration", "basin");
	for (int i = 0; i < ARCHIVE_EVENTS_KEPT + 50; i++)
		add_event(fixture, "relay", "blower");
	assert_int_equal(count_events(fixture, selection), ARCHIVE_EVENTS_KEPT + 1);
	selection.kind = "calibration";
	assert_int_equal(count_events(fixture, selection), 1);
}

static void a_subject_takes_in_its_settings_and_is_only_text(void **state)
{
	struct fixture *fixture = *state;

	add_event(fixture, "relay", "blower");
	add_event(fixture, "setting", "relays.blower.on");
	add_event(fixture, "relay", "blower2");
	assert_int_equal(count_events(fixture, everything_of("blower")), 2);
	assert_int_equal(count_events(fixture, everything_of("%")), 0);
	assert_int_equal(count_events(fixture, everything_of("' OR ''='")), 0);
}

/* samples/README.md says what the file holds. */
static void version_1_opens_and_grows(void **state)
{
	struct fixture *fixture = *state;
	struct hours_seen hours;
	size_t size;
	char *data;

	assert_int_equal(
		file_read("tests/unit/history/samples/version-1.db", 1 << 20, &data, &size), 0);
	assert_int_equal(file_replace(fixture->path, data, size), 0);
	free(data);

	assert_int_equal(samples_of(fixture, everything_of("basin")).count, 600);
	assert_near(samples_of(fixture, everything_of("mlss")).sum, 600 * 3200, 0);
	assert_int_equal(count_events(fixture, everything_of("")), 3);
	fixture->snapshot.wall_ms += MS_PER_DAY;
	fixture_record(fixture, 9, 1);
	hours = hours_of(fixture, everything_of("basin"));
	assert_int_equal(hours.count, 11);
	assert_int_equal(hours.total.held, 30);
	assert_int_equal(hours.total.faulted, 30);
	assert_null(archive_take_notice(fixture->archive));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ARCHIVE_TEST(a_sample_is_read_at_once_and_lasts_once_committed),
		ARCHIVE_TEST(a_unit_may_hold_spaces_and_colons),
		ARCHIVE_TEST(an_hour_sums_up_only_good_samples),
		ARCHIVE_TEST(a_restart_continues_the_hour),
		ARCHIVE_TEST(channels_are_followed_by_name_and_units_never_mix),
		ARCHIVE_TEST(the_largest_plant_keeps_every_series_for_keep),
		ARCHIVE_TEST(a_date_that_repeats_overwrites_nothing),
		ARCHIVE_TEST(a_date_that_leaps_prunes_nothing),
		ARCHIVE_TEST(summaries_are_kept_for_keep),
		ARCHIVE_TEST(a_date_that_never_rests_fills_no_disk),
		ARCHIVE_TEST(the_size_stops_growing_and_the_last_samples_stay),
		ARCHIVE_TEST(a_flood_of_one_kind_of_event_spares_the_others),
		ARCHIVE_TEST(a_subject_takes_in_its_settings_and_is_only_text),
		ARCHIVE_TEST(version_1_opens_and_grows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
