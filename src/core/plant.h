/* The analyzer's parts, for the files that make it up. */
#pragma once

#include "calibrator.h"
#include "cleaning.h"
#include "event_reporter.h"
#include "output.h"
#include "relay.h"

struct channel_slot {
	struct channel channel;
	struct calibrator calibrator;
	struct channel_topics topics;
};

struct relay_slot {
	struct relay relay;
	struct relay_topics topics;
};

struct cleaning_slot {
	struct cleaning cleaning;
	struct topic topic;
};

struct output_slot {
	struct output output;
	struct output_topics topics;
};

struct plant {
	int channel_count, relay_count, cleaning_count, output_count;
	struct channel_slot *channels;
	struct relay_slot *relays;
	struct cleaning_slot *cleanings;
	struct output_slot *outputs;
};

struct analyzer {
	struct plant plant;
	struct calibration_book book;
	bool state_damaged;
	struct event_reporter reporter;
};

/* What `old` has under the same name is carried over. Returns 0 or -ENOMEM. */
int plant_build(struct plant *plant, const struct plant *old,
                const struct analyzer_settings *settings, int64_t now_us);
void plant_clear(struct plant *plant);

/* Whether two channels are fed by one sensor, such as pH and ORP from one probe. */
bool plant_shares_sensor(const struct plant *plant, int a, int b);

/* Decides every reading, relay and output. Returns when it must run again. */
int64_t plant_step(struct plant *plant, int64_t now_us);

/* NULL for NONE. */
const struct channel_state *plant_channel(const struct plant *plant, int index);
