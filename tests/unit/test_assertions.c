/* The float assertion can fail. */
#include <stdbool.h>

#include "assertions.h"

static jmp_buf failure;

void __wrap__fail(const char *file, int line);
void __wrap__fail(const char *file, int line)
{
	longjmp(failure, 1);
}

static bool passes(double value, double expected, double tolerance)
{
	if (setjmp(failure))
		return false;
	assert_near(value, expected, tolerance);
	return true;
}

static void the_tolerance_holds_both_ways(void **state)
{
	assert_true(passes(7, 7, 0));
	assert_true(passes(7.5, 7, 0.5));
	assert_true(passes(6.5, 7, 0.5));
	assert_false(passes(7.51, 7, 0.5));
	assert_false(passes(6.49, 7, 0.5));
}

static void nan_and_infinity_are_near_nothing(void **state)
{
	assert_false(passes(NAN, 7, 1));
	assert_false(passes(7, NAN, 1));
	assert_false(passes(NAN, NAN, 1));
	assert_false(passes(7, 7, NAN));
	assert_false(passes(INFINITY, 7, 1));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_tolerance_holds_both_ways),
		cmocka_unit_test(nan_and_infinity_are_near_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
