#include "rules.h"

#define DEFAULT_MAX_AGE_US (10 * US_PER_S)
#define DEFAULT_MAX_AGE_POLLS 3
#define DEFAULT_ADDRESS 1

static void resolve_max_age(struct review review, struct conf_channel *channel)
{
	int64_t polls_us = DEFAULT_MAX_AGE_POLLS * channel->poll_us;
	char poll[DURATION_SIZE];

	if (!conf_given(review.entry, "max_age"))
		channel->core.max_age_us =
			polls_us > DEFAULT_MAX_AGE_US ? polls_us : DEFAULT_MAX_AGE_US;
	else if (channel->core.max_age_us <= channel->poll_us &&
	         !any_refused(review.entry, KEYS("poll")))
		review_error(review, "max_age",
		             "the channel would fail between two samples; make it longer than poll "
		             "(%s), best three times as long",
		             duration_format(channel->poll_us, poll));
}

static bool borrows_from_itself(const struct conf *conf, int index)
{
	int lender = index;

	for (int hops = 0; hops < conf->channel_count && lender != NONE; hops++) {
		lender = conf->channels[lender].core.temperature_channel;
		if (lender == index)
			return true;
	}
	return false;
}

static void check_temperature(struct review review, int index)
{
	const struct conf_channel *channels = review.conf->channels;
	const struct channel_settings *settings = &channels[index].core;
	int lender = settings->temperature_channel;

	if (lender == NONE)
		return;
	if (!isnan(settings->manual_temperature_c))
		review_error(review, "manual_temperature",
		             "temperature_channel is set too; keep one of the two");
	if (borrows_from_itself(review.conf, index))
		review_error(
			review, "temperature_channel",
			"\"%s\" leads back to this channel; name one that has its own thermometer",
			channels[lender].entry.name);
	else if (settings->enabled && !channels[lender].core.enabled)
		review_warning(review, "temperature_channel",
		               "\"%s\" is disabled, so it gives no temperature",
		               channels[lender].entry.name);
}

void resolve_channel(struct conf *conf, int index, struct report *report)
{
	struct conf_channel *channel = &conf->channels[index];
	struct review review = { conf, &channel->entry, report };

	copy_text(channel->core.name, NAME_SIZE, channel->entry.name);
	if (!conf_given(review.entry, "address"))
		channel->address = DEFAULT_ADDRESS;

	resolve_max_age(review, channel);
	check_temperature(review, index);
}
