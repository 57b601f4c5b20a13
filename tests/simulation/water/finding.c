#include "finding.h"

#include <math.h>

const char *const check_names[] = { "oxygen", "overfeed", "lifted", "starts", "alarm", "kept" };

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
