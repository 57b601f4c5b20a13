#include "rota.h"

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

static int64_t claim_rank(const struct rota *rota, struct claim claim)
{
	return claim.risky ? latest(claim.due_us, rota->timed_out_us + 1) : claim.due_us;
}

static bool goes_before(const struct rota *rota, struct claim a, struct claim b)
{
	int64_t rank_a = claim_rank(rota, a);
	int64_t rank_b = claim_rank(rota, b);

	return rank_a != rank_b ? rank_a < rank_b : a.due_us < b.due_us;
}

int rota_next(const struct rota *rota, struct claim errand, int64_t now_us, int64_t *wake_us)
{
	struct claim best = { 0 };
	int next = NONE;

	*wake_us = NEVER;
	for (int i = 0; i <= rota->count; i++) {
		struct claim claim = i < rota->count ? device_claim(rota->devices[i]) : errand;

		if (claim.ready_us > now_us) {
			*wake_us = earliest(*wake_us, claim.ready_us);
		} else if (next == NONE || goes_before(rota, claim, best)) {
			best = claim;
			next = i;
		}
	}
	return next;
}

void rota_timed_out(struct rota *rota, const struct device *device, int64_t now_us)
{
	rota->timed_out_us = now_us;
	if (device && is_sound(device))
		rota->wary_until_us = now_us + WARY_US;
}

int64_t rota_patience_us(const struct rota *rota, const struct device *device, int64_t now_us)
{
	if (now_us >= rota->wary_until_us || !is_sound(device) || device->request.timeout_us > 0)
		return NEVER;
	return 2 * device->slowest_us + PATIENCE_MARGIN_US;
}

struct device *rota_find(const struct rota *rota, int address)
{
	for (int i = 0; i < rota->count; i++)
		if (rota->devices[i]->address == address)
			return rota->devices[i];
	return NULL;
}
