#include "fixture.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

int fixture_setup(void **state)
{
	struct fixture *fixture = malloc(sizeof(*fixture));

	assert_non_null(fixture);
	*fixture = (struct fixture){
		.folder = "/tmp/aquad-archive-XXXXXX",
		.keep_ms = 400 * MS_PER_DAY,
		.series = {
			{ "basin", { "do", "ppm" }, { .temperature_c = 18.5 } },
			{ "mlss", { "tss", "mg/L" }, { .value = 3200, .temperature_c = 19 } },
		},
		.snapshot = {
			.wall_ms = MARCH_FIRST_MS,
			.interval_ms = 7500,
			.series_count = 2,
			.series = fixture->series,
			.relay_count = 2,
			.relays = { "blower", "alarm" },
			.relays_on = 2,
		},
	};
	assert_non_null(mkdtemp(fixture->folder));
	assert_int_equal(path_join(fixture->path, fixture->folder, "history.db"), 0);
	fixture_reopen(fixture);
	*state = fixture;
	return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

int fixture_teardown(void **state)
{
	struct fixture *fixture = *state;
	int r;

	archive_free(fixture->archive);
	r = nftw(fixture->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	free(fixture);
	return r;
}

void fixture_reopen(struct fixture *fixture)
{
	archive_free(fixture->archive);
	fixture->archive = archive_new(fixture->folder);
	assert_non_null(fixture->archive);
}

bool fixture_try_record(struct fixture *fixture, double value)
{
	bool added;

	fixture->series[0].point.value = value;
	added = archive_add_snapshot(fixture->archive, &fixture->snapshot, fixture->keep_ms);
	fixture->snapshot.wall_ms += fixture->snapshot.interval_ms;
	return added;
}

void fixture_record(struct fixture *fixture, double value, int times)
{
	for (int i = 0; i < times; i++)
		assert_true(fixture_try_record(fixture, value));
}

struct selection everything_of(const char *subject)
{
	struct selection selection = { .to_ms = INT64_MAX };

	copy_text(selection.subject, sizeof(selection.subject), subject);
	return selection;
}

bool see_sample(const struct sample_record *sample, void *seen)
{
	struct samples_seen *samples = seen;

	if (!sample->quantity)
		return true;
	if (samples->count++ == 0)
		samples->first = *sample;
	samples->last = *sample;
	samples->quantity = *sample->quantity;
	samples->sum += sample->point.value;
	return true;
}

bool see_hour(const struct hour_record *hour, void *seen)
{
	struct hours_seen *hours = seen;

	if (hours->count++ == 0)
		hours->first = *hour;
	hours->last = *hour;
	summary_add(&hours->total, &hour->summary);
	return true;
}

static bool count_event(const struct event_record *event, void *count)
{
	++*(int *)count;
	return true;
}

struct samples_seen samples_of(struct fixture *fixture, struct selection selection)
{
	struct samples_seen seen = { 0 };

	assert_true(archive_read_samples(fixture->archive, &selection, see_sample, &seen));
	return seen;
}

struct hours_seen hours_of(struct fixture *fixture, struct selection selection)
{
	struct hours_seen seen = { 0 };

	assert_true(archive_read_hours(fixture->archive, &selection, see_hour, &seen));
	return seen;
}

int count_events(struct fixture *fixture, struct selection selection)
{
	int count = 0;

	assert_true(archive_read_events(fixture->archive, &selection, count_event, &count));
	return count;
}
