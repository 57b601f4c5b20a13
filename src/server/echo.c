#include "echo.h"

#define ECHO_LIMIT_US US_PER_S

/* A USB adapter keeps what it has heard for up to 16 ms. */
#define ECHO_LAG_US (25 * US_PER_MS)

void echo_expect(struct echo *echo, struct deframer *deframer, const struct serial_settings *serial,
                 uint8_t function, const uint8_t *wire, size_t size, int64_t now_us)
{
	echo->like_request = function == FUNCTION_WRITE_COIL || function == FUNCTION_WRITE_REGISTER;

	bool doubtful = echo->like_request && !serial->echo && echo->verdict != ECHO_HEARD;
	echo->awaited = !doubtful || echo->verdict == ECHO_UNKNOWN;
	if (!echo->awaited)
		return;
	echo->brief = doubtful;
	echo->until_us =
		now_us + serial_time_us(serial, size) + (doubtful ? ECHO_LAG_US : ECHO_LIMIT_US);
	echo->before = deframer->tally;
	deframer_expect_echo(deframer, wire, size);
}

/* Noise may have been the echo, damaged; and an echo that was known must fail twice. */
static void note_absence(struct echo *echo, const struct deframer *deframer)
{
	if (deframer->tally.noise == echo->before.noise)
		echo->verdict = echo->verdict == ECHO_HEARD ? ECHO_UNKNOWN : ECHO_ABSENT;
}

void echo_learn(struct echo *echo, const struct deframer *deframer)
{
	if (!echo->awaited || deframer_expects_echo(deframer))
		return;
	echo->awaited = false;
	if (deframer->tally.echoes == echo->before.echoes)
		note_absence(echo, deframer);
	else if (!echo->like_request)
		echo->verdict = ECHO_HEARD;
}

int64_t echo_expire(struct echo *echo, struct deframer *deframer, int64_t now_us)
{
	if (!echo->awaited)
		return NEVER;
	if (now_us < echo->until_us)
		return echo->until_us;
	echo->awaited = false;
	deframer_forget_echo(deframer);
	if (!echo->brief)
		note_absence(echo, deframer);
	return NEVER;
}
