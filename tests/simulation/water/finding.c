#include "finding.h"

#include <math.h>

const char *const check_names[] = { "oxygen", "overfeed", "lifted", "starts", "alarm", "kept",
	                            "blind",  "daily",    "sides",  "windup", "bump" };

bool check_applies(enum check check, const struct site *site)
{
	switch (check) {
	case CHECK_STARTS:
		return site_has_relay(site, AERATOR);
	case CHECK_DAILY:
		return site->pump.max_per_day_s > 0;
	case CHECK_SIDES:
		return site->two_sided;
	case CHECK_WINDUP:
	case CHECK_BUMP:
		return site->has_loops;
	default:
		return true;
	}
}

bool finding_weigh(struct finding *finding, double used, double allowed)
{
	finding->worst = fmax(finding->worst, used);
	return used > allowed && finding_fail(finding);
}

bool finding_fail(struct finding *finding)
{
	bool first = !finding->failed;

	finding->failed = true;
	return first;
}
