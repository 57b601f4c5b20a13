#include "aquad/fieldbus/scheduler.h"

#define WARY_US US_PER_S
#define PATIENCE_MARGIN_US (50 * US_PER_MS)

static bool is_sound(const struct device *device)
{
	return !device->silent && device->appeared_us != NEVER;
}

static struct claim device_claim(const struct device *device)
{
	return (struct claim){ device->ready_us, device->due_us, !is_sound(device) };
}

static int64_t claim_rank(const struct scheduler *scheduler, struct claim claim)
{
	return claim.risky ? latest(claim.due_us, scheduler->timed_out_us + 1) : claim.due_us;
}

static bool goes_before(const struct scheduler *scheduler, struct claim a, struct claim b)
{
	int64_t rank_a = claim_rank(scheduler, a);
	int64_t rank_b = claim_rank(scheduler, b);

	return rank_a != rank_b ? rank_a < rank_b : a.due_us < b.due_us;
}

int scheduler_next(const struct scheduler *scheduler, struct claim job, int64_t now_us,
                   int64_t *wake_us)
{
	struct claim best = { 0 };
	int next = NONE;

	*wake_us = NEVER;
	for (int i = 0; i <= scheduler->count; i++) {
		struct claim claim =
			i < scheduler->count ? device_claim(scheduler->devices[i]) : job;

		if (claim.ready_us > now_us) {
			*wake_us = earliest(*wake_us, claim.ready_us);
		} else if (next == NONE || goes_before(scheduler, claim, best)) {
			best = claim;
			next = i;
		}
	}
	return next;
}

void scheduler_timed_out(struct scheduler *scheduler, const struct device *device, int64_t now_us)
{
	scheduler->timed_out_us = now_us;
	if (device && is_sound(device))
		scheduler->wary_until_us = now_us + WARY_US;
}

int64_t scheduler_patience_us(const struct scheduler *scheduler, const struct device *device,
                              int64_t now_us)
{
	if (now_us >= scheduler->wary_until_us || !is_sound(device) ||
	    device->request.timeout_us > 0)
		return NEVER;
	return 2 * device->slowest_us + PATIENCE_MARGIN_US;
}

struct device *scheduler_find(const struct scheduler *scheduler, int address)
{
	for (int i = 0; i < scheduler->count; i++)
		if (scheduler->devices[i]->address == address)
			return scheduler->devices[i];
	return NULL;
}
