/* The passcode, and the delay that makes guessing it slow. */
#include <string.h>

#include "call.h"

#define FREE_TRIES 2
#define LONGEST_DELAY_US (5 * US_PER_MIN)
#define FORGOTTEN_US US_PER_HOUR

/* Two slips cost nothing; then 2 s, 4 s, 8 s and so on. */
static int64_t delay_us(const struct passcode_guard *guard)
{
	int doublings = guard->wrong_tries - FREE_TRIES;

	if (doublings <= 0)
		return 0;
	return doublings > 16 ? LONGEST_DELAY_US
	                      : earliest(US_PER_S << doublings, LONGEST_DELAY_US);
}

/* Takes the same time wherever the first wrong character is. */
static bool matches(const char *passcode, const char *tried)
{
	char padded[2][PASSCODE_SIZE] = { 0 };
	volatile unsigned difference = strlen(tried) >= PASSCODE_SIZE;

	copy_text(padded[0], PASSCODE_SIZE, passcode);
	copy_text(padded[1], PASSCODE_SIZE, tried);
	for (size_t i = 0; i < PASSCODE_SIZE; i++)
		difference |= (uint8_t)(padded[0][i] ^ padded[1][i]);
	return difference == 0;
}

bool dispatcher_check_passcode(struct dispatcher *dispatcher, const char *passcode,
                               struct refusal *why)
{
	struct passcode_guard *guard = &dispatcher->guard;
	int64_t now_us = clock_now_us();
	int64_t wait_us = guard->wrong_us + delay_us(guard) - now_us;

	if (wait_us > 0)
		return refuse(why, "Too many wrong passcodes. Wait %d s, and try again.",
		              (int)((wait_us + US_PER_S - 1) / US_PER_S));
	if (matches(pipeline_conf(dispatcher->host.pipeline)->top.passcode, passcode)) {
		guard->wrong_tries = 0;
		return true;
	}

	guard->wrong_tries = now_us - guard->wrong_us > FORGOTTEN_US ? 1 : guard->wrong_tries + 1;
	guard->wrong_us = now_us;
	if (log_limit_allows(&guard->log))
		log_warning("Wrong passcode (%d in a row)", guard->wrong_tries);
	return refuse(why, "Wrong passcode.");
}

bool call_has_passcode(struct call *call)
{
	const char *passcode = json_string_value(json_object_get(call->request, "passcode"));
	struct refusal why = { "This needs the passcode. Give it with --passcode." };

	if (!*call_conf(call)->top.passcode ||
	    (passcode && dispatcher_check_passcode(call->dispatcher, passcode, &why)))
		return true;
	call_refuse_as(call, "passcode", why.text);
	return false;
}
