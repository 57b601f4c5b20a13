/* A plant for new settings, made of what the old one knew. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "matching.h"
#include "plant.h"
#include "records.h"
#include "relations.h"
#include "vote_links.h"

struct build {
	struct plant *plant;
	const struct plant *old;
	const struct analyzer_settings *settings;
	const struct retained *absent;
	struct retained still_absent;
	int64_t now_us;
};

static void add_label(struct labels *labels, const char *name, const char *place)
{
	labels->items[labels->count++] = (struct label){ name, place };
}

static bool is_found(const int *found, int count, int index)
{
	for (int i = 0; i < count; i++)
		if (found[i] == index)
			return true;
	return false;
}

static void name_former(char name[NAME_SIZE], const struct label *label, const struct labels *known,
                        int found)
{
	copy_text(name, NAME_SIZE, found == NONE ? label->name : known->items[found].name);
}

static void carry_channel(struct channel_slot *slot, const struct channel_slot *old,
                          const struct channel_settings *settings, int64_t now_us)
{
	*slot = *old;
	/* Whoever waits for a step knows the channel by its name. */
	if (strcasecmp(old->channel.state.settings.name, settings->name) != 0)
		slot->calibrator = (struct calibrator){ 0 };
	if (channel_configure(&slot->channel, settings, now_us))
		calibrator_cancel(&slot->calibrator,
		                  "The channel's settings changed. Start again.");
}

/* Relays name their channel, so what they expect goes with the name if that is still in use. */
static enum measure first_measure_of(const struct build *build, const struct channel *channel)
{
	const char *name = channel->state.settings.name;

	for (int i = 0; i < build->old->channel_count; i++)
		if (strcasecmp(plant_channel(build->old, i)->settings.name, name) == 0)
			return build->old->channels[i].channel.first_measure;
	for (int i = 0; i < build->absent->channel_count; i++)
		if (strcasecmp(build->absent->channels[i].name, name) == 0)
			return build->absent->channels[i].first_measure;
	return channel->first_measure;
}

/* The old plant's entries come first in `known`, and the absent ones after them. */
static int build_channels(struct build *build)
{
	const struct plant *old = build->old;
	const struct retained *absent = build->absent;
	struct labels wanted = { 0 }, known = { 0 };
	int found[MAX_ENTRIES], r = 0;

	for (int i = 0; i < build->settings->channel_count; i++)
		add_label(&wanted, build->settings->channels[i].name,
		          build->settings->channels[i].wiring);
	for (int i = 0; i < old->channel_count; i++)
		add_label(&known, plant_channel(old, i)->settings.name,
		          plant_channel(old, i)->settings.wiring);
	for (int i = 0; i < absent->channel_count; i++)
		add_label(&known, absent->channels[i].name, absent->channels[i].wiring);
	labels_match(&wanted, &known, found);

	for (int i = 0; i < wanted.count; i++) {
		struct channel_slot *slot = &build->plant->channels[i];

		channel_init(&slot->channel, &build->settings->channels[i], build->now_us);
		if (found[i] >= old->channel_count)
			recall_channel(&slot->channel,
			               &absent->channels[found[i] - old->channel_count]);
		else if (found[i] != NONE)
			carry_channel(slot, &old->channels[found[i]], &build->settings->channels[i],
			              build->now_us);
		relations_find(&slot->channel, build->settings, i);
		channel_expect(&slot->channel, first_measure_of(build, &slot->channel),
		               relations_drive(build->settings, i), build->now_us);
		name_former(slot->former_name, &wanted.items[i], &known, found[i]);
	}
	votes_connect(build->plant);
	for (int i = 0; i < absent->channel_count && r == 0; i++)
		if (!is_found(found, wanted.count, old->channel_count + i))
			r = retained_add_channel(&build->still_absent, &absent->channels[i]);
	for (int i = 0; i < old->channel_count && r == 0; i++)
		if (!is_found(found, wanted.count, i))
			r = record_channel(&build->still_absent, &old->channels[i].channel, false);
	return r;
}

static int build_relays(struct build *build)
{
	const struct plant *old = build->old;
	const struct retained *absent = build->absent;
	struct labels wanted = { 0 }, known = { 0 };
	int found[MAX_ENTRIES], r = 0;

	for (int i = 0; i < build->settings->relay_count; i++)
		add_label(&wanted, build->settings->relays[i].name, build->settings->relays[i].pin);
	for (int i = 0; i < old->relay_count; i++)
		add_label(&known, old->relays[i].relay.state.settings.name,
		          old->relays[i].relay.state.settings.pin);
	for (int i = 0; i < absent->relay_count; i++)
		add_label(&known, absent->relays[i].name, absent->relays[i].pin);
	labels_match(&wanted, &known, found);

	for (int i = 0; i < wanted.count; i++) {
		struct relay_slot *slot = &build->plant->relays[i];
		struct relay_settings settings = build->settings->relays[i];

		if (relay_follows_loop(&settings))
			settings = relay_on_loop(&settings, &build->settings->loops[settings.loop]);
		relay_init(&slot->relay, &settings, build->now_us);
		if (found[i] >= old->relay_count) {
			recall_relay(&slot->relay, &absent->relays[found[i] - old->relay_count],
			             build->now_us);
		} else if (found[i] != NONE) {
			*slot = old->relays[found[i]];
			relay_configure(&slot->relay, &settings, build->now_us);
		}
		name_former(slot->former_name, &wanted.items[i], &known, found[i]);
	}
	for (int i = 0; i < absent->relay_count && r == 0; i++)
		if (!is_found(found, wanted.count, old->relay_count + i))
			r = retained_add_relay(&build->still_absent, &absent->relays[i]);
	for (int i = 0; i < old->relay_count && r == 0; i++)
		if (!is_found(found, wanted.count, i))
			r = record_relay(&build->still_absent, &old->relays[i].relay, false,
			                 RETAIN_STOPPED, build->now_us);
	return r;
}

static const char *wiring_of(const struct plant *plant, const struct loop_settings *loop)
{
	return plant_channel(plant, loop->channel)->settings.wiring;
}

/* A loop is known by its name, or else by the sensor that it follows. */
static int build_loops(struct build *build)
{
	const struct plant *old = build->old;
	const struct retained *absent = build->absent;
	const struct loop_settings *settings = build->settings->loops;
	struct labels wanted = { 0 }, known = { 0 };
	int found[MAX_ENTRIES], r = 0;

	for (int i = 0; i < build->settings->loop_count; i++)
		add_label(&wanted, settings[i].name, wiring_of(build->plant, &settings[i]));
	for (int i = 0; i < old->loop_count; i++)
		add_label(&known, old->loops[i].loop.state.settings.name,
		          wiring_of(old, &old->loops[i].loop.state.settings));
	for (int i = 0; i < absent->loop_count; i++)
		add_label(&known, absent->loops[i].name, absent->loops[i].wiring);
	labels_match_names_first(&wanted, &known, found);

	for (int i = 0; i < wanted.count; i++) {
		struct loop_slot *slot = &build->plant->loops[i];

		loop_init(&slot->loop, &settings[i], build->now_us);
		if (found[i] >= old->loop_count) {
			recall_loop(&slot->loop, &absent->loops[found[i] - old->loop_count],
			            wanted.items[i].place);
		} else if (found[i] != NONE) {
			*slot = old->loops[found[i]];
			loop_configure(&slot->loop, &settings[i]);
		}
		name_former(slot->former_name, &wanted.items[i], &known, found[i]);
	}
	for (int i = 0; i < absent->loop_count && r == 0; i++)
		if (!is_found(found, wanted.count, old->loop_count + i))
			r = retained_add_loop(&build->still_absent, &absent->loops[i]);
	for (int i = 0; i < old->loop_count && r == 0; i++)
		if (!is_found(found, wanted.count, i))
			r = record_loop(&build->still_absent, &old->loops[i].loop,
			                known.items[i].place, false, build->now_us);
	return r;
}

static void build_inputs(const struct build *build)
{
	const struct plant *old = build->old;
	struct labels wanted = { 0 }, known = { 0 };
	int found[MAX_ENTRIES];

	for (int i = 0; i < build->settings->input_count; i++)
		add_label(&wanted, build->settings->inputs[i].name, build->settings->inputs[i].pin);
	for (int i = 0; i < old->input_count; i++)
		add_label(&known, old->inputs[i].input.state.settings.name,
		          old->inputs[i].input.state.settings.pin);
	labels_match(&wanted, &known, found);

	for (int i = 0; i < wanted.count; i++) {
		struct input_slot *slot = &build->plant->inputs[i];

		input_init(&slot->input, &build->settings->inputs[i], build->now_us);
		if (found[i] != NONE) {
			*slot = old->inputs[found[i]];
			input_configure(&slot->input, &build->settings->inputs[i], build->now_us);
		}
		name_former(slot->former_name, &wanted.items[i], &known, found[i]);
	}
}

/* Each of these slots begins with its state, that with its settings, and those with the name. */
_Static_assert(offsetof(struct cleaning_slot, cleaning.state.settings.name) == 0, "name first");
_Static_assert(offsetof(struct output_slot, output.state.settings.name) == 0, "name first");

static bool carry_over(void *slot, const void *old_slots, int old_count, size_t size,
                       const char *name)
{
	for (int i = 0; i < old_count; i++) {
		const char *old = (const char *)old_slots + (size_t)i * size;
		if (strcasecmp(old, name) == 0) {
			memcpy(slot, old, size);
			return true;
		}
	}
	return false;
}

static void build_cleaning(struct cleaning_slot *slot, const struct plant *old,
                           const struct cleaning_settings *settings, int64_t now_us)
{
	if (carry_over(slot, old->cleanings, old->cleaning_count, sizeof(*slot), settings->name))
		cleaning_configure(&slot->cleaning, settings, now_us);
	else
		cleaning_init(&slot->cleaning, settings, now_us);
}

static void build_output(const struct build *build, int index)
{
	struct output_slot *slot = &build->plant->outputs[index];
	struct output_settings settings = build->settings->outputs[index];
	const struct plant *old = build->old;

	if (settings.source == SOURCE_LOOP) {
		const struct loop_settings *loop = &build->settings->loops[settings.loop];

		settings = output_on_loop(&settings, loop,
		                          plant_channel(build->plant, loop->channel)->measure);
	}
	if (carry_over(slot, old->outputs, old->output_count, sizeof(*slot), settings.name))
		output_configure(&slot->output, &settings, build->now_us);
	else
		output_init(&slot->output, &settings, build->now_us);
}

static void *slots_new(int count, size_t size)
{
	return calloc(count > 0 ? (size_t)count : 1, size);
}

int plant_build(struct plant *plant, const struct plant *old, struct retained *absent,
                const struct analyzer_settings *settings, int64_t now_us)
{
	struct build build = { plant, old, settings, absent, .now_us = now_us };

	*plant = (struct plant){
		settings->channel_count,
		settings->relay_count,
		settings->cleaning_count,
		settings->output_count,
		settings->alarm_count,
		settings->input_count,
		settings->loop_count,
		slots_new(settings->channel_count, sizeof(*plant->channels)),
		slots_new(settings->relay_count, sizeof(*plant->relays)),
		slots_new(settings->cleaning_count, sizeof(*plant->cleanings)),
		slots_new(settings->output_count, sizeof(*plant->outputs)),
		slots_new(settings->alarm_count, sizeof(*plant->limits)),
		slots_new(settings->input_count, sizeof(*plant->inputs)),
		slots_new(settings->loop_count, sizeof(*plant->loops)),
	};
	if (!plant->channels || !plant->relays || !plant->cleanings || !plant->outputs ||
	    !plant->limits || !plant->inputs || !plant->loops || build_channels(&build) < 0 ||
	    build_relays(&build) < 0 || build_loops(&build) < 0) {
		retained_clear(&build.still_absent);
		plant_clear(plant);
		return -ENOMEM;
	}

	build_inputs(&build);
	for (int i = 0; i < plant->cleaning_count; i++)
		build_cleaning(&plant->cleanings[i], old, &settings->cleanings[i], now_us);
	for (int i = 0; i < plant->output_count; i++)
		build_output(&build, i);
	memcpy(plant->limits, settings->alarms,
	       (size_t)plant->limit_count * sizeof(*plant->limits));
	retained_clear(absent);
	*absent = build.still_absent;
	return 0;
}

void plant_clear(struct plant *plant)
{
	free(plant->channels);
	free(plant->relays);
	free(plant->cleanings);
	free(plant->outputs);
	free(plant->limits);
	free(plant->inputs);
	free(plant->loops);
	*plant = (struct plant){ 0 };
}
