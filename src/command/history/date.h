/* Dates as people type them, and as ISO 8601 has them. */
#pragma once

#include "aquad/core/common.h"

#define DATE_SIZE 40
#define DATE_MAX_MS INT64_C(253402300799000) /* the end of the year 9999 */

/* As the end of a span, a date alone means the end of that day. The result is never negative. */
bool date_parse(const char *text, int64_t now_ms, bool as_end, int64_t *wall_ms);

/* "2026-03-01T14:00:07+01:00", in the local zone. */
void date_format(int64_t wall_ms, char text[DATE_SIZE]);
