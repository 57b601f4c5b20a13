#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "plant.h"

/* Every slot begins with its state, each state with its settings, and those with the name. */
_Static_assert(offsetof(struct channel_slot, channel.state.settings.name) == 0, "name first");
_Static_assert(offsetof(struct relay_slot, relay.state.settings.name) == 0, "name first");
_Static_assert(offsetof(struct cleaning_slot, cleaning.state.settings.name) == 0, "name first");
_Static_assert(offsetof(struct output_slot, output.state.settings.name) == 0, "name first");

static bool carry_over(void *slot, const void *old_slots, int old_count, size_t size,
                       const char *name)
{
	for (int i = 0; i < old_count; i++) {
		const char *old = (const char *)old_slots + (size_t)i * size;
		if (strcmp(old, name) == 0) {
			memcpy(slot, old, size);
			return true;
		}
	}
	return false;
}

static void build_channel(struct channel_slot *slot, const struct plant *old,
                          const struct channel_settings *settings, int64_t now_us)
{
	if (!carry_over(slot, old->channels, old->channel_count, sizeof(*slot), settings->name))
		channel_init(&slot->channel, settings, now_us);
	else if (channel_configure(&slot->channel, settings, now_us))
		calibrator_cancel(&slot->calibrator,
		                  "The channel's settings changed. Start again.");
}

static void build_relay(struct relay_slot *slot, const struct plant *old,
                        const struct relay_settings *settings, int64_t now_us)
{
	if (carry_over(slot, old->relays, old->relay_count, sizeof(*slot), settings->name))
		relay_configure(&slot->relay, settings, now_us);
	else
		relay_init(&slot->relay, settings, now_us);
}

static void build_cleaning(struct cleaning_slot *slot, const struct plant *old,
                           const struct cleaning_settings *settings, int64_t now_us)
{
	if (carry_over(slot, old->cleanings, old->cleaning_count, sizeof(*slot), settings->name))
		cleaning_configure(&slot->cleaning, settings, now_us);
	else
		cleaning_init(&slot->cleaning, settings, now_us);
}

static void build_output(struct output_slot *slot, const struct plant *old,
                         const struct output_settings *settings)
{
	if (carry_over(slot, old->outputs, old->output_count, sizeof(*slot), settings->name))
		output_configure(&slot->output, settings);
	else
		output_init(&slot->output, settings);
}

static void *slots_new(int count, size_t size)
{
	return calloc(count > 0 ? (size_t)count : 1, size);
}

int plant_build(struct plant *plant, const struct plant *old,
                const struct analyzer_settings *settings, int64_t now_us)
{
	*plant = (struct plant){
		settings->channel_count,
		settings->relay_count,
		settings->cleaning_count,
		settings->output_count,
		slots_new(settings->channel_count, sizeof(*plant->channels)),
		slots_new(settings->relay_count, sizeof(*plant->relays)),
		slots_new(settings->cleaning_count, sizeof(*plant->cleanings)),
		slots_new(settings->output_count, sizeof(*plant->outputs)),
	};
	if (!plant->channels || !plant->relays || !plant->cleanings || !plant->outputs) {
		plant_clear(plant);
		return -ENOMEM;
	}

	for (int i = 0; i < plant->channel_count; i++)
		build_channel(&plant->channels[i], old, &settings->channels[i], now_us);
	for (int i = 0; i < plant->relay_count; i++)
		build_relay(&plant->relays[i], old, &settings->relays[i], now_us);
	for (int i = 0; i < plant->cleaning_count; i++)
		build_cleaning(&plant->cleanings[i], old, &settings->cleanings[i], now_us);
	for (int i = 0; i < plant->output_count; i++)
		build_output(&plant->outputs[i], old, &settings->outputs[i]);
	return 0;
}

void plant_clear(struct plant *plant)
{
	free(plant->channels);
	free(plant->relays);
	free(plant->cleanings);
	free(plant->outputs);
	*plant = (struct plant){ 0 };
}
