#include <math.h>
#include <string.h>

#include "../blinding.h"
#include "findings.h"
#include "round.h"
#include "water.h"

/* A number that a reading has to pass. */
struct threshold {
	const char *key;
	double value;
	enum side side;
	bool set_at_run_time;
};

struct reach {
	struct range range;
	double lowest; /* above the range's own end where a calibration's offset lifts it */
};

static struct reach reach_of(const struct channel *channel, enum source source)
{
	struct reach reach = { water_range(&channel->state, source) };

	reach.lowest = source == SOURCE_PRIMARY ? fmax(reach.range.min, channel->anoxic_reading)
	                                        : reach.range.min;
	return reach;
}

/* `finding` names the entry, and is critical if that is vital. */
static void check_threshold(struct alarm_list *list, struct finding finding,
                            const struct channel *channel, enum source source,
                            struct threshold threshold)
{
	const struct channel_state *state = &channel->state;
	struct reach reach = reach_of(channel, source);
	bool low = threshold.side == SIDE_LOW;
	char text[SENTENCE_SIZE];

	if (!(low ? threshold.value <= reach.lowest : threshold.value >= reach.range.max))
		return;

	bool blinded = low && threshold.value > reach.range.min;
	if (blinded)
		print_text(text, sizeof(text),
		           "%s never reaches %s = %g: with its calibration's offset, %s reads %.3g "
		           "%s in water with no oxygen",
		           finding.subject, threshold.key, threshold.value, state->settings.name,
		           reach.lowest, water_unit(state, source));
	else
		print_text(text, sizeof(text),
		           "%s never reaches %s = %g: no water reads %s %g %s on %s",
		           finding.subject, threshold.key, threshold.value, low ? "under" : "over",
		           low ? reach.range.min : reach.range.max, water_unit(state, source),
		           state->settings.name);
	if (!blinded && !threshold.set_at_run_time)
		finding.severity = ALARM_WARNING;
	finding.text = text;
	round_report(list, &finding);
}

static struct finding finding_for(enum alarm_about about, const char *name, int channel, bool vital)
{
	return (struct finding){ .kind = ALARM_UNREACHABLE,
		                 .about = about,
		                 .subject = name,
		                 .condition = CONDITION_PRESENT,
		                 .severity = vital ? ALARM_CRITICAL : ALARM_WARNING,
		                 .channels = index_bit(channel) };
}

/* Until a sensor answers, its measure, its rating and its calibration are not known. */
static void wait_for_sensor(struct alarm_list *list, struct finding finding,
                            const struct channel *channel)
{
	finding.condition = CONDITION_UNDECIDED;
	if (channel->state.sampled_us == NEVER ||
	    (channel->state.measure == MEASURE_OTHER && channel->state.status != STATUS_OK))
		round_report(list, &finding);
}

static void check_relay(struct alarm_list *list, const struct relay_state *relay,
                        const struct channel *channel)
{
	const struct relay_settings *settings = &relay->settings;
	bool high = settings->mode == RELAY_HIGH;
	struct finding finding =
		finding_for(ABOUT_RELAY, settings->name, settings->channel,
	                    relay->duty == DUTY_AERATOR || settings->mode == RELAY_ALARM);

	wait_for_sensor(list, finding, channel);
	check_threshold(list, finding, channel, settings->source,
	                (struct threshold){ "on", settings->on, high ? SIDE_HIGH : SIDE_LOW,
	                                    settings->on_set_at_run_time });
	check_threshold(list, finding, channel, settings->source,
	                (struct threshold){ "off", settings->off, high ? SIDE_LOW : SIDE_HIGH,
	                                    settings->off_set_at_run_time });
}

static void check_loop(struct alarm_list *list, const struct loop_state *loop,
                       const struct channel *channel)
{
	const struct loop_settings *settings = &loop->settings;
	struct finding finding = finding_for(ABOUT_LOOP, settings->name, settings->channel,
	                                     loop->duty == DUTY_AERATOR);

	if (!channel->state.settings.enabled)
		return;
	wait_for_sensor(list, finding, channel);
	for (enum side side = SIDE_LOW; side <= SIDE_HIGH; side++)
		check_threshold(list, finding, channel, SOURCE_PRIMARY,
		                (struct threshold){ "set_point", settings->set_point, side,
		                                    settings->set_point_set_at_run_time });
}

/* The config is refused for this, unless it is left to the sensors to tell their measure. */
static void check_alike(struct alarm_list *list, struct finding finding,
                        const struct channel_state *first, const struct channel_state *other)
{
	char text[SENTENCE_SIZE];

	if (first->measure == other->measure || other->measure == MEASURE_UNKNOWN)
		return;
	print_text(text, sizeof(text),
	           "%s cannot suit both %s, which measures %s, and %s, which measures %s",
	           finding.subject, first->settings.name, measure_names[first->measure],
	           other->settings.name, measure_names[other->measure]);
	finding.severity = ALARM_WARNING;
	finding.text = text;
	round_report(list, &finding);
}

static void check_limit(struct alarm_list *list, const struct plant *plant,
                        const struct alarm_settings *limit)
{
	const struct channel_state *first = NULL;

	for (int i = 0; i < limit->channels.count; i++) {
		const struct channel *channel = &plant->channels[limit->channels.items[i]].channel;
		struct finding finding =
			finding_for(ABOUT_LIMIT, limit->name, limit->channels.items[i],
		                    limit->severity == ALARM_CRITICAL);

		if (!channel->state.settings.enabled)
			continue;
		wait_for_sensor(list, finding, channel);
		check_threshold(list, finding, channel, limit->source,
		                (struct threshold){ "below", limit->below, SIDE_LOW,
		                                    limit->below_set_at_run_time });
		check_threshold(list, finding, channel, limit->source,
		                (struct threshold){ "above", limit->above, SIDE_HIGH,
		                                    limit->above_set_at_run_time });
		if (!first && channel->state.measure != MEASURE_UNKNOWN)
			first = &channel->state;
		if (first && limit->source == SOURCE_PRIMARY)
			check_alike(list, finding, first, &channel->state);
	}
}

void find_unreachable(struct alarm_list *list, const struct plant *plant)
{
	for (int i = 0; i < plant->relay_count; i++) {
		const struct relay_state *relay = &plant->relays[i].relay.state;

		if (relay_has_set_points(&relay->settings) &&
		    plant_channel(plant, relay->settings.channel)->settings.enabled)
			check_relay(list, relay, &plant->channels[relay->settings.channel].channel);
	}
	for (int i = 0; i < plant->loop_count; i++) {
		const struct loop_state *loop = &plant->loops[i].loop.state;

		check_loop(list, loop, &plant->channels[loop->settings.channel].channel);
	}
	for (int i = 0; i < plant->limit_count; i++)
		check_limit(list, plant, &plant->limits[i]);
}
