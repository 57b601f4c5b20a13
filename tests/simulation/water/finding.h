/* What each check has found. */
#pragma once

#include "world.h"

enum check {
	CHECK_OXYGEN,
	CHECK_OVERFEED,
	CHECK_LIFTED,
	CHECK_STARTS,
	CHECK_ALARM,
	CHECK_KEPT,
	CHECK_BLIND,
	CHECK_DAILY,
	CHECK_SIDES,
	CHECK_WINDUP,
	CHECK_BUMP,
	CHECKS
};

extern const char *const check_names[];

struct finding {
	long trials;      /* times that it could have failed */
	long hard_trials; /* of those, in the midst of the trouble that it is there for */
	double worst; /* the share of its limit that was used; or seconds, where none is allowed */
	bool failed;
};

/* Whether the check has anything to judge at this site. */
bool check_applies(enum check check, const struct site *site);

/* Returns whether the check has just failed for the first time. */
bool finding_weigh(struct finding *finding, double used, double allowed);

/* The same, for what must never happen. */
bool finding_fail(struct finding *finding);
