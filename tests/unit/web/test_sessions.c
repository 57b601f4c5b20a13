#include "../../../src/web/sessions.h"
#include "../assertions.h"

static int64_t now_us = US_PER_S;

int64_t __wrap_clock_now_us(void);

int64_t __wrap_clock_now_us(void)
{
	return now_us;
}

/* A copy, as a browser holds one. */
static struct session sign_in(struct sessions *sessions)
{
	const struct session *session = sessions_open(sessions);

	assert_non_null(session);
	return session ? *session : (struct session){ 0 };
}

static void a_session_ends_after_12_hours_though_it_is_in_use(void **state)
{
	struct sessions sessions = { 0 };
	struct session held = sign_in(&sessions);

	now_us += 12 * US_PER_HOUR - 1;
	assert_non_null(sessions_find(&sessions, held.token));
	now_us++;
	assert_null(sessions_find(&sessions, held.token));
}

static void the_33rd_session_ends_only_the_oldest(void **state)
{
	struct sessions sessions = { 0 };
	struct session held[33];

	for (size_t i = 0; i < ARRAY_SIZE(held); i++, now_us++)
		held[i] = sign_in(&sessions);
	assert_null(sessions_find(&sessions, held[0].token));
	for (size_t i = 1; i < ARRAY_SIZE(held); i++)
		assert_non_null(sessions_find(&sessions, held[i].token));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_session_ends_after_12_hours_though_it_is_in_use),
		cmocka_unit_test(the_33rd_session_ends_only_the_oldest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
