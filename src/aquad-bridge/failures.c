#include "failures.h"

#include <sys/random.h>

#include "aquad/base/clock.h"

#define LASTING_US (30 * US_PER_S)

bool failures_add(struct failures *failures, const char *why, int64_t began_us, bool final)
{
	bool first = failures->count++ == 0;

	if (first)
		failures->since_us = began_us;
	copy_text(failures->why.text, sizeof(failures->why.text), why);

	bool lasts = final || (!first && clock_now_us() - failures->since_us >= LASTING_US);
	bool news = lasts && !failures->lasting;
	failures->lasting |= lasts;
	if ((first || news || final) && log_limit_allows(&failures->log)) {
		failures->logged = true;
		if (lasts)
			log_error("%s %s: %s", failures->name,
			          final ? "refused a message" : "keeps failing", why);
		else
			log_warning("%s failed, and is tried again: %s", failures->name, why);
	}
	return news;
}

void failures_end(struct failures *failures)
{
	if (failures->logged)
		log_notice("%s works again", failures->name);
	failures->count = 0;
	failures->lasting = failures->logged = false;
}

void failures_describe(const struct failures *failures, struct text *line)
{
	if (failures->count > 0)
		text_add(line, " %s FAILS: %s.", failures->name, failures->why.text);
}

int64_t backoff_us(int count)
{
	return earliest(US_PER_S << earliest(latest(count - 1, 0), 16), LONGEST_BACKOFF_US);
}

int64_t random_us(int64_t most_us)
{
	uint16_t number = 0;

	if (getrandom(&number, sizeof(number), GRND_NONBLOCK) < 0)
		return 0;
	return most_us * number / UINT16_MAX;
}
