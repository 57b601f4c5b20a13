#include "host.h"

#include "aquad/base/clock.h"
#include "aquad/base/process.h"

sd_event_source *host_timer(struct host *host, sd_event_time_handler_t handler, void *userdata)
{
	sd_event_source *timer = NULL;

	timer_new(host->event_loop, handler, userdata, &timer);
	return allocated(timer);
}
