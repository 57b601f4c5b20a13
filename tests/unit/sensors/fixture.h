/*
 * A device on a bench, in simulated time. Frames are hexadecimal text. Those that a manual or a
 * capture prints are given whole; in the others a last word "crc" stands for the checksum, of
 * the bytes since the last "|".
 */
#pragma once

#include <math.h>
#include <string.h>

#include "../../../src/sensors/catalog/catalog.h"
#include "../../../src/sensors/device.h"
#include "../assertions.h"

#define SILENCE ""
#define AFTER_CHATTER "~" /* before a reply in text: the device spoke unasked before it */
#define TIMEOUT_US (500 * US_PER_MS)

struct bench {
	struct catalog *catalog;
	struct device *device;
	struct bus_transaction transaction;
	enum framing framing;
	int64_t now_us;
	int64_t waited_us; /* between the last transaction and the one before it */
	enum progress progress;
};

extern struct bench bench;

int bench_setup(void **state);
int bench_teardown(void **state);
#define BENCH_TEST(test) cmocka_unit_test_setup_teardown(test, bench_setup, bench_teardown)

/* A probe of the catalog, or one described here; at its factory address, polled each second. */
void bench_connect(const char *name);
void bench_describe(const char *description);

size_t hex_parse(const char *hex, uint8_t bytes[WIRE_MAX]);

/* The device's next request must be `request`. It hears `reply`. */
#define asks(request, reply) bench_exchange(request, reply, true, __FILE__, __LINE__)
#define asks_text(request, reply) bench_exchange(request, reply, false, __FILE__, __LINE__)
void bench_exchange(const char *request, const char *reply, bool hex, const char *file, int line);

/* The poll must be done. */
struct sample input_sample(int input, enum measure measure);
#define sample_of(measure) input_sample(1, measure)

#define assert_says(text, part) assert_string_equal(strstr(text, part) ? (part) : (text), part)

#define assert_reads(given, expected_signal, expected, tolerance)                                  \
	do {                                                                                       \
		struct sample read = (given);                                                      \
		assert_string_equal(read.detail, "");                                              \
		assert_int_equal(read.status, STATUS_OK);                                          \
		assert_int_equal(read.signal, expected_signal);                                    \
		assert_near(read.value, expected, tolerance);                                      \
	} while (0)

#define assert_fault(given, expected_status, words)                                                \
	do {                                                                                       \
		struct sample faulted = (given);                                                   \
		assert_int_equal(faulted.status, expected_status);                                 \
		assert_says(faulted.detail, words);                                                \
	} while (0)

#define assert_failed(words)                                                                       \
	do {                                                                                       \
		assert_int_equal(bench.progress, POLL_FAILED);                                     \
		assert_says(bench.device->cause, words);                                           \
	} while (0)
