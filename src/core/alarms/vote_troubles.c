/* Sources that disagree, and the alarms of sources that speak for their votes too. */
#include <string.h>

#include "../ballot.h"
#include "findings.h"
#include "round.h"

#define DISAGREE_DELAY_US (3 * US_PER_S)

/* Room is left for the advice. */
#define LIST_SIZE 120

static void list_readings(const struct plant *plant, const struct channel_state *vote,
                          const struct ranking *ranking, char list[LIST_SIZE])
{
	list[0] = '\0';
	for (int i = 0; i < ranking->count; i++) {
		const struct ranked *item = &ranking->items[i];
		size_t length = strlen(list);

		/* Of many, the two ends tell enough. */
		if (ranking->count > 3 && i > 0 && i < ranking->count - 1)
			continue;
		print_text(list + length, LIST_SIZE - length, "%s%s reads %.*f %s",
		           i == 0 ? "" : (i == ranking->count - 1 ? " and " : ", "),
		           plant_channel(plant, item->source)->settings.name,
		           channel_decimals(vote, item->value), item->value, channel_unit(vote));
	}
}

static void describe(const struct plant *plant, const struct channel_state *vote, uint32_t live,
                     char text[SENTENCE_SIZE])
{
	struct ranking all = ranking_of(plant, vote, live);
	uint32_t majority = ranking_majority(&all, ballot_tolerance(vote));
	struct ranking odd = ranking_of(plant, vote, live & ~majority);
	struct ranking others = ranking_of(plant, vote, majority);
	double agreed = ranking_pick(&others, PICK_MEDIAN);
	char list[LIST_SIZE];

	list_readings(plant, vote, &odd, list);
	if (majority)
		print_text(text, SENTENCE_SIZE,
		           "%s, and the other sources of %s about %.*f; clean, calibrate or "
		           "replace %s",
		           list, vote->settings.name, channel_decimals(vote, agreed), agreed,
		           odd.count == 1 ? "that probe" : "those probes");
	else
		print_text(text, SENTENCE_SIZE,
		           "The sources of %s disagree: %s; check them against a sample, and "
		           "calibrate or disable the wrong one",
		           vote->settings.name, list);
}

static void check_agreement(struct alarm_list *list, const struct plant *plant, int index)
{
	const struct channel *channel = &plant->channels[index].channel;
	const struct channel_state *vote = &channel->state;
	struct ballot ballot = ballot_take(plant, vote);
	struct ranking live = ranking_of(plant, vote, ballot.live);
	double spread = ranking_spread(&live), tolerance = ballot_tolerance(vote);
	bool held_by_hand = vote->hold_ends_us != NEVER;
	bool apart = spread > tolerance && !held_by_hand;
	/* A source that is out of sight for a moment may be the odd one. */
	bool unseen = held_by_hand || !ballot.live || (ballot.cleaned | ballot.starting);
	char text[SENTENCE_SIZE] = "";

	if (!vote->settings.enabled || !(spread > AGREED_SHARE * tolerance || unseen))
		return;
	if (apart)
		describe(plant, vote, ballot.live, text);
	round_report(list, &(struct finding){ .kind = ALARM_DISAGREE,
	                                      .about = ABOUT_CHANNEL,
	                                      .subject = vote->settings.name,
	                                      .condition = apart ? CONDITION_PRESENT
	                                                         : CONDITION_UNDECIDED,
	                                      .severity = ALARM_WARNING,
	                                      .channels = index_bit(index),
	                                      .delay_us = DISAGREE_DELAY_US,
	                                      .text = text });
}

/* A source's fault or hold bears on a vote that needs its tank, or has no other source left. */
static void share_alarms(struct alarm_list *list, const struct channel_state *vote, int index)
{
	uint32_t sources = index_list_bits(&vote->settings.vote.sources);

	if (!vote->settings.enabled ||
	    (vote->voters && !pick_spans_tanks(vote->settings.vote.pick)))
		return;
	for (int i = 0; i < list->count; i++) {
		struct alarm *alarm = &list->records[i]->alarm;

		if ((alarm->kind == ALARM_FAULT || alarm->kind == ALARM_HOLD) &&
		    (alarm->key.about == ABOUT_CHANNEL || alarm->key.about == ABOUT_BUS) &&
		    list->records[i]->condition != CONDITION_ABSENT && alarm->channels & sources)
			alarm->channels |= index_bit(index);
	}
}

void find_vote_troubles(struct alarm_list *list, const struct plant *plant)
{
	for (int i = 0; i < plant->votes.count; i++) {
		int index = plant->votes.items[i];

		check_agreement(list, plant, index);
		share_alarms(list, plant_channel(plant, index), index);
	}
}
