#include "fixture.h"

#include <stdio.h>
#include <stdlib.h>

#include "../../../src/sensors/description.h"

#define REPLY_US (50 * US_PER_MS)

struct bench bench;

int bench_setup(void **state)
{
	struct report report = { 0 };

	bench = (struct bench){ catalog_load("/nonexistent/aquad.conf", &report),
		                .now_us = US_PER_HOUR };
	assert_string_equal(text_string(&report.errors), "");
	return 0;
}

int bench_teardown(void **state)
{
	device_free(bench.device);
	catalog_free(bench.catalog);
	return 0;
}

static void connect_probe(const struct probe *probe)
{
	static const struct device_settings settings = {
		US_PER_S,
		TIMEOUT_US,
		60,
		1,
		{ { .input = 1, .pressure_kpa = 101.325, .dampening_us = 32 * US_PER_S } },
	};

	assert_non_null(probe);
	device_free(bench.device);
	bench.device = device_new(probe, (uint8_t)probe->info.address);
	device_configure(bench.device, &settings, bench.now_us);
}

void bench_connect(const char *name)
{
	connect_probe(catalog_find(bench.catalog, name));
}

void bench_describe(const char *description)
{
	struct report report = { 0 };
	const struct probe *probe =
		description_load("acme", "acme.conf", description, strlen(description), &report);

	assert_string_equal(text_string(&report.errors), "");
	connect_probe(probe);
	probe_unref(probe);
}

size_t hex_parse(const char *hex, uint8_t bytes[WIRE_MAX])
{
	size_t frame_start = 0;
	size_t size = 0;

	while (*(hex += strspn(hex, " "))) {
		if (*hex == '|') {
			frame_start = size;
			hex++;
		} else if (strncmp(hex, "crc", 3) == 0) {
			uint16_t crc = frame_crc(bytes + frame_start, size - frame_start);

			bytes[size++] = (uint8_t)crc;
			bytes[size++] = (uint8_t)(crc >> 8);
			hex += 3;
		} else {
			bytes[size++] = (uint8_t)strtoul((char[]){ hex[0], hex[1], 0 }, NULL, 16);
			hex += 2;
		}
	}
	return size;
}

static size_t parse(const char *text, bool hex, uint8_t bytes[WIRE_MAX])
{
	return hex ? hex_parse(text, bytes) : (size_t)snprintf((char *)bytes, WIRE_MAX, "%s", text);
}

void bench_exchange(const char *request, const char *reply, bool hex, const char *file, int line)
{
	struct bus_transaction *transaction = &bench.transaction;
	bool chatter = !hex && reply[0] == '~';
	uint8_t bytes[WIRE_MAX];
	size_t size = parse(request, hex, bytes);
	bool whole = false;

	bench.waited_us = latest(bench.device->node.ready_us - bench.now_us, 0);
	bench.now_us += bench.waited_us;
	bus_transaction_open(transaction, device_request(bench.device, bench.now_us), bench.framing,
	                     false);
	_assert_memory_equal(transaction->wire, bytes, size, file, line);
	_assert_int_equal(transaction->wire_size, size, file, line);

	/* A byte at a time, as a UART may bring them. */
	size = parse(reply + chatter, hex, bytes);
	for (size_t i = 0; i < size && !whole; i++)
		whole = bus_transaction_hear(transaction, &bytes[i], 1);
	bench.now_us += whole ? REPLY_US : TIMEOUT_US;
	bench.progress =
		device_take(bench.device, bus_transaction_end(transaction, chatter), bench.now_us);
}

struct sample input_sample(int input, enum measure measure)
{
	assert_int_equal(bench.progress, POLL_DONE);
	return device_sample(bench.device, &(struct channel_binding){ 0, input, measure });
}
