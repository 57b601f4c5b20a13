#include "aquad/base/clock.h"

#include <time.h>

/* sd-event takes an accuracy of 0 to mean 250 ms. */
#define ACCURACY_US 1

static int64_t clock_read_us(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return (int64_t)now.tv_sec * US_PER_S + now.tv_nsec / 1000;
}

int64_t clock_now_us(void)
{
	return clock_read_us(CLOCK_MONOTONIC);
}

int64_t clock_wall_us(void)
{
	return clock_read_us(CLOCK_REALTIME);
}

int timer_new(sd_event *event_loop, sd_event_time_handler_t handler, void *userdata,
              sd_event_source **timer)
{
	int r = sd_event_add_time(event_loop, timer, CLOCK_MONOTONIC, UINT64_MAX, ACCURACY_US,
	                          handler, userdata);

	return r < 0 ? r : sd_event_source_set_enabled(*timer, SD_EVENT_OFF);
}

void timer_arm(sd_event_source *timer, int64_t at_us)
{
	if (at_us != NEVER)
		sd_event_source_set_time(timer, (uint64_t)latest(at_us, 0));
	sd_event_source_set_enabled(timer, at_us == NEVER ? SD_EVENT_OFF : SD_EVENT_ONESHOT);
}
