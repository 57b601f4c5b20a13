/* The replies of a described probe, and what they mean. */
#pragma once

#include "../description.h"
#include "../device.h"

/* The last reply to each step. */
struct replies {
	bool have[MAX_PROBE_STEPS];
	uint8_t data[MAX_PROBE_STEPS][2 * MAX_READ_REGISTERS];
};

/* The first check of that stage that fails, and is no warning; or NULL. */
const struct check *replies_failed_check(const struct replies *replies,
                                         const struct protocol *protocol, enum stage stage);

/* NaN if there is none. */
double replies_value(const struct replies *replies, const struct protocol *protocol,
                     enum role role);

/* True if they hold a fault that concerns every measure; it is then put in `sample`. */
bool replies_fault(const struct replies *replies, const struct protocol *protocol,
                   struct sample *sample);

void replies_sample(const struct replies *replies, const struct protocol *protocol,
                    enum measure measure, struct sample *sample);
