/* A config under test, and the report on it. */
#pragma once

#include "../assertions.h"
#include "aquad/config/overrides.h"

#define PLANT_PATH "tests/unit/config/samples/plant.conf"

struct fixture {
	struct conf file;    /* as read */
	struct conf running; /* with the overrides, and resolved */
	struct overrides overrides;
	struct report report;
	struct text value;
};

/* The fixture starts with the sample plant loaded. */
int fixture_setup(void **state);
int fixture_teardown(void **state);

#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

/* Each starts a new report. */
void fixture_load(struct fixture *fixture, const char *text);
void fixture_run(struct fixture *fixture);

/* Loads the sample plant with the first `old` replaced. */
void fixture_edit(struct fixture *fixture, const char *old, const char *replacement);

/* The same with another sample. */
void fixture_edit_file(struct fixture *fixture, const char *path, const char *old,
                       const char *replacement);

/* A running setting; it lasts until the next call. */
const char *fixture_get(struct fixture *fixture, const char *path);

void assert_contains(const char *text, const char *part);
void assert_clean(const struct report *report);

/* Exactly one error, or exactly one warning and no error. */
void assert_error(const struct report *report, const char *part);
void assert_warning(const struct report *report, const char *part);
