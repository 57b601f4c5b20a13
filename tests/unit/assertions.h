/* cmocka, and the one way to compare floating-point numbers. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka 1.1.5's pass when either side is NaN, which is how aquad says "no reading". */
#undef assert_float_equal
#undef assert_double_equal
#pragma GCC poison assert_float_equal assert_double_equal

/* Fails if any of the three is NaN. */
#define assert_near(value, expected, tolerance)                                                    \
	assert_near_at(value, expected, tolerance, __FILE__, __LINE__)

static inline void assert_near_at(double value, double expected, double tolerance, const char *file,
                                  int line)
{
	if (fabs(value - expected) <= tolerance)
		return;
	print_error("%.9g is not within %g of %.9g\n", value, tolerance, expected);
	_fail(file, line);
}
