#include "aquad/fieldbus/pause.h"

#define SHORTEST_PAUSE_US (5 * US_PER_MS)
#define REPLIES_TO_PROVE 8

/*
 * The miss that ended a trial may have been a lost frame too, so it is repeated, ever more seldom.
 */
#define FIRST_KEEP_US (10 * US_PER_MIN)
#define LONGEST_KEEP_US (24 * US_PER_HOUR)

void pause_answered(struct pause *pause, int64_t rest_us, int64_t now_us)
{
	/* A request that came late anyway says nothing of the pause on trial. */
	if (pause->proven_us > 0 && rest_us >= pause->proven_us && pause->length_us > 0)
		return;
	if (++pause->replies < REPLIES_TO_PROVE)
		return;
	pause->replies = 0;
	pause->proven_us = 0;
	if (pause->length_us == 0) {
		pause->keep_us = 0;
	} else if (now_us >= pause->kept_until_us) {
		pause->proven_us = pause->length_us;
		pause->length_us =
			pause->length_us / 2 < SHORTEST_PAUSE_US ? 0 : pause->length_us / 2;
	}
}

void pause_missed(struct pause *pause, int64_t rest_us, int64_t now_us)
{
	pause->replies = 0;
	pause->kept_until_us = earliest(pause->kept_until_us, now_us + FIRST_KEEP_US);
	if (rest_us >= LONGEST_PAUSE_US)
		return;
	if (rest_us < pause->proven_us) {
		pause->length_us = pause->proven_us;
		pause->keep_us =
			earliest(latest(2 * pause->keep_us, FIRST_KEEP_US), LONGEST_KEEP_US);
		pause->kept_until_us = now_us + pause->keep_us;
	} else {
		pause->length_us = LONGEST_PAUSE_US;
	}
	pause->proven_us = 0;
}
