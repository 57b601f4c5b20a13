/* Trouble on the line, and the schedule that follows from it. */
#include "../sensors/fixture.h"
#include "aquad/fieldbus/scheduler.h"

#define READ "01 03 00 00 00 02 C4 0B"
#define PH_7 "01 03 04 02 BC 00 FA BA 2C"
#define PH_9 "01 03 04 03 84 00 FA crc"

#define assert_ph(expected) assert_reads(sample_of(MEASURE_PH), SIGNAL_PH, expected, 1e-9)

static void a_reply_is_found_behind_echo_noise_and_other_replies(void **state)
{
	static const char *const replies[] = {
		READ PH_7,
		"00 FF 01 03 FA" PH_7,
		"01 03 04 02" PH_7,
		"02 03 04 03 84 00 FA crc" PH_7,
		"01 04 04 03 84 00 FA crc" PH_7,
		"01 03 02 03 84 crc" PH_7,
		PH_7 "00",
	};

	bench_connect("dfrobot-sen0708");
	for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
		asks(READ, replies[i]);
		assert_ph(7);
	}
}

static void each_bad_reply_fails_the_poll_with_its_cause(void **state)
{
	static const char *const cases[][2] = {
		{ SILENCE, "no reply" },
		{ READ, "no reply" },
		{ "01 03 04 02 BC 00", "garbled or cut short" },
		{ READ "01 03 04 02 BC 00 FA BA 2D", "garbled or cut short" },
		{ "02 03 04 02 BC 00 FA crc", "another device" },
		{ "01 03 02 02 BC crc", "does not fit" },
		{ "01 03 06 02 BC 00 FA 00 00 crc", "does not fit" },
		{ "01 03 00 02 BC crc", "does not fit" },
		{ "01 83 02 C0 F1", "exception 02 (illegal data address)" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		bench_connect("dfrobot-sen0708");
		asks(READ, cases[i][0]);
		assert_failed(cases[i][1]);
	}
}

static void no_flipped_bit_or_lost_end_gives_a_reading(void **state)
{
	struct request request = { frame_request(1, FUNCTION_READ_HOLDING, 0, 2) };
	uint8_t reply[WIRE_MAX];
	size_t size = hex_parse(PH_7, reply);

	for (size_t bit = 0; bit < 8 * size; bit++) {
		bus_transaction_open(&bench.transaction, &request, FRAMING_RTU, false);
		assert_false(bus_transaction_hear(&bench.transaction, reply, bit / 8));

		reply[bit / 8] ^= 1U << bit % 8;
		bus_transaction_open(&bench.transaction, &request, FRAMING_RTU, false);
		assert_false(bus_transaction_hear(&bench.transaction, reply, size));
		reply[bit / 8] ^= 1U << bit % 8;
	}
}

static void an_echo_that_was_not_declared_is_learnt_before_a_write(void **state)
{
	static const char trigger[] = "01 06 00 01 00 0F crc";

	bench_describe("title = \"t\"; poll = ( { read = 0; count = 2; fields = ( { is = \"ph\";"
	               " register = 0; type = \"int16\"; } ); }, { write = 1; values = 15; } );");
	asks(READ, READ PH_7);
	asks(trigger, trigger);
	assert_failed("no reply");
}

static void a_reply_in_mbap_must_have_the_requests_transaction(void **state)
{
	bench_connect("dfrobot-sen0708");
	bench.framing = FRAMING_MBAP;
	asks("0001 0000 0006 01 03 0000 0002", "0001 0000 0007 01 03 04 02BC 00FA");
	assert_ph(7);
	asks("0002 0000 0006 01 03 0000 0002", "0001 0000 0007 01 03 04 0384 00FA");
	assert_int_equal(bench.progress, POLL_FAILED);
}

static void the_first_reply_after_a_timeout_may_be_the_late_one(void **state)
{
	bench_connect("dfrobot-sen0708");
	asks(READ, SILENCE);
	asks(READ, PH_9);
	assert_true(bench.waited_us >= TIMEOUT_US);
	assert_int_equal(bench.progress, POLL_GOES_ON);

	/* Had that been a second late, the true reply would come a second from now. */
	asks(READ, PH_7);
	assert_true(bench.waited_us >= US_PER_S);
	assert_ph(7);
}

static void a_garbled_reply_leaves_no_such_doubt(void **state)
{
	bench_connect("dfrobot-sen0708");
	asks(READ, "01 03 04 02 BD 00 FA BA 2C");
	asks(READ, PH_7);
	assert_ph(7);
}

static void only_a_dead_sensor_is_backed_off(void **state)
{
	static const int64_t intervals_s[] = { 1, 1, 2, 4, 5, 5 };

	bench_connect("dfrobot-sen0708");
	asks(READ, SILENCE);
	for (size_t i = 0; i < ARRAY_SIZE(intervals_s); i++) {
		asks(READ, SILENCE);
		assert_int_equal(TIMEOUT_US + bench.waited_us, intervals_s[i] * US_PER_S);
	}
	asks(READ, PH_7);
	asks(READ, PH_7);
	asks(READ, PH_7);
	asks(READ, PH_7);
	assert_true(bench.waited_us <= US_PER_S);
}

/* DFRobot's replies are whole 60 ms after the request. A timeout adds the request and a silence. */
#define EXCHANGE_US (70 * US_PER_MS)
#define OVERHEAD_US (65 * US_PER_MS)

struct round_trip {
	struct scheduler scheduler;
	int64_t sampled_us[8];
	int64_t longest_gap_us;
	int64_t heard_us;
	int retries[8];
};

static void take_turn(struct round_trip *trip, int index, bool dead)
{
	struct device *device = (struct device *)trip->scheduler.nodes[index];
	struct reply reply = { dead ? REPLY_MISSING : REPLY_GOOD,
		               "no reply",
		               { .size = 6, .pdu = { 3, 4 } } };

	const struct request *request = device_request(device, bench.now_us);
	int64_t timeout_us =
		earliest(TIMEOUT_US, scheduler_patience_us(&trip->scheduler, &device->node, request,
	                                                   bench.now_us));
	struct pause *pause = &device->node.pause;

	bench.now_us = latest(bench.now_us, trip->heard_us + pause->length_us);

	int64_t rest_us = bench.now_us - trip->heard_us;
	bench.now_us += dead ? timeout_us + OVERHEAD_US : EXCHANGE_US;
	if (dead) {
		pause_missed(pause, rest_us, bench.now_us);
		scheduler_timed_out(&trip->scheduler, &device->node, bench.now_us);
	} else {
		pause_answered(pause, rest_us, bench.now_us);
		trip->heard_us = bench.now_us;
	}
	device_take(device, &reply, bench.now_us);
	trip->retries[index] += dead;
	if (dead)
		return;
	if (trip->sampled_us[index])
		trip->longest_gap_us =
			latest(trip->longest_gap_us, bench.now_us - trip->sampled_us[index]);
	trip->sampled_us[index] = bench.now_us;
}

/* Two minutes of eight probes, of which those in `dead` are so from `dying_us` on. */
static struct round_trip run_bus(unsigned dead, int64_t dying_us, int64_t poll_us)
{
	const struct device_settings settings = { poll_us, TIMEOUT_US };
	struct round_trip trip = { { 8 } };
	int64_t start_us = bench.now_us;

	for (int i = 0; i < trip.scheduler.count; i++) {
		struct device *device =
			device_new(catalog_find(bench.catalog, "dfrobot-sen0708"), i + 1);
		device_configure(device, &settings, start_us);
		trip.scheduler.nodes[i] = &device->node;
	}
	while (bench.now_us < start_us + 2 * US_PER_MIN) {
		int64_t wake_us;
		int next = scheduler_next(&trip.scheduler, (struct claim){ NEVER }, bench.now_us,
		                          &wake_us);

		if (next == NONE)
			bench.now_us = wake_us;
		else
			take_turn(&trip, next,
			          dead >> next & 1 && bench.now_us >= start_us + dying_us);
	}
	for (int i = 0; i < trip.scheduler.count; i++)
		device_free((struct device *)trip.scheduler.nodes[i]);
	return trip;
}

static int64_t longest_gap_with_three_dead(int64_t dying_us)
{
	int64_t longest_us = 0;

	for (unsigned dead = 0; dead < 256; dead++)
		if (__builtin_popcount(dead) == 3)
			longest_us = latest(longest_us,
			                    run_bus(dead, dying_us, US_PER_S).longest_gap_us);
	print_message("# longest gap: %.2f s\n", (double)longest_us / US_PER_S);
	return longest_us;
}

static void five_probes_update_every_2_s_beside_any_three_dead(void **state)
{
	assert_true(longest_gap_with_three_dead(0) <= 2 * US_PER_S);
}

static void and_also_while_the_three_die_at_once(void **state)
{
	assert_true(longest_gap_with_three_dead(10 * US_PER_S) <= 2 * US_PER_S);
}

static void dead_probes_are_retried_on_a_bus_that_is_never_idle(void **state)
{
	struct round_trip trip = run_bus(0x07, 0, 10 * US_PER_MS);

	for (int i = 0; i < 3; i++)
		assert_true(trip.retries[i] >= 120 / 6);
	assert_true(trip.longest_gap_us <=
	            5 * EXCHANGE_US + LONGEST_PAUSE_US + TIMEOUT_US + OVERHEAD_US);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(a_reply_is_found_behind_echo_noise_and_other_replies),
		BENCH_TEST(each_bad_reply_fails_the_poll_with_its_cause),
		BENCH_TEST(no_flipped_bit_or_lost_end_gives_a_reading),
		BENCH_TEST(an_echo_that_was_not_declared_is_learnt_before_a_write),
		BENCH_TEST(a_reply_in_mbap_must_have_the_requests_transaction),
		BENCH_TEST(the_first_reply_after_a_timeout_may_be_the_late_one),
		BENCH_TEST(a_garbled_reply_leaves_no_such_doubt),
		BENCH_TEST(only_a_dead_sensor_is_backed_off),
		BENCH_TEST(five_probes_update_every_2_s_beside_any_three_dead),
		BENCH_TEST(and_also_while_the_three_die_at_once),
		BENCH_TEST(dead_probes_are_retried_on_a_bus_that_is_never_idle),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
