/* An archive in a folder of its own, and a plant of two channels and two relays to record. */
#pragma once

#include "../assertions.h"
#include "aquad/base/file.h"
#include "aquad/store/archive.h"

#define MARCH_FIRST_MS INT64_C(1772323200000) /* 2026-03-01T00:00:00Z */
#define MS_PER_DAY (24 * MS_PER_HOUR)
#define ARCHIVE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

struct fixture {
	char folder[64];
	char path[PATH_SIZE];
	struct archive *archive;
	struct series series[MAX_SERIES];
	struct snapshot snapshot; /* the next to be recorded */
	int64_t keep_ms;
};

int fixture_setup(void **state);
int fixture_teardown(void **state);

/* Without a commit, as in a crash. */
void fixture_reopen(struct fixture *fixture);

/* Records the snapshot with this value for "basin", and moves the date on by one interval. */
bool fixture_try_record(struct fixture *fixture, double value);
void fixture_record(struct fixture *fixture, double value, int times);

struct samples_seen {
	int count;
	double sum;
	struct sample_record first, last; /* their pointers are stale */
	struct quantity quantity;         /* of the last */
};

struct hours_seen {
	int count;
	struct summary total;
	struct hour_record first, last;
};

struct selection everything_of(const char *subject);
bool see_sample(const struct sample_record *sample, void *seen);
bool see_hour(const struct hour_record *hour, void *seen);
struct samples_seen samples_of(struct fixture *fixture, struct selection selection);
struct hours_seen hours_of(struct fixture *fixture, struct selection selection);
int count_events(struct fixture *fixture, struct selection selection);
