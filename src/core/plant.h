/* The analyzer's parts, for the files that make it up. */
#pragma once

#include "alarms/list.h"
#include "calibrator.h"
#include "cleaning.h"
#include "event_reporter.h"
#include "input.h"
#include "loop.h"
#include "output.h"
#include "relay.h"

struct channel_slot {
	struct channel channel;
	struct calibrator calibrator;
	struct channel_topics topics;
	char former_name[NAME_SIZE]; /* before this config; its name if it is new */
};

struct relay_slot {
	struct relay relay;
	struct relay_topics topics;
	char former_name[NAME_SIZE];
};

struct cleaning_slot {
	struct cleaning cleaning;
	struct topic topic;
};

struct output_slot {
	struct output output;
	struct output_topics topics;
};

struct input_slot {
	struct input input;
	struct input_topics topics;
	char former_name[NAME_SIZE];
};

struct loop_slot {
	struct loop loop;
	bool tested; /* the analyzer's tuning test is this loop's */
	struct topic topic;
	char former_name[NAME_SIZE];
};

struct plant {
	int channel_count, relay_count, cleaning_count, output_count, limit_count, input_count,
		loop_count;
	struct channel_slot *channels;
	struct relay_slot *relays;
	struct cleaning_slot *cleanings;
	struct output_slot *outputs;
	struct alarm_settings *limits;
	struct input_slot *inputs;
	struct loop_slot *loops;
	struct index_list votes; /* channels, each after its sources */
};

struct analyzer {
	struct plant plant;
	struct calibration_book book;
	struct setup_troubles troubles;
	struct retained absent; /* of entries that are not in the config, and may come back */
	int64_t date_offset_s;  /* the date less the clock, at the last step */
	int64_t retained_date_offset_s; /* the same when times were last retained; or NEVER */
	struct event_reporter reporter;
	struct alarm_list alarms;
	struct alarm_host alarm_host;
	struct tuning *tuning; /* the one tuning test; or NULL */
	struct outage {
		bool unreported;
		int64_t away_s;
	} outage;
};

/*
 * What `old` knows of an entry is carried over, or else taken out of `absent`, which gains the
 * entries that have gone. Returns 0 or -ENOMEM.
 */
int plant_build(struct plant *plant, const struct plant *old, struct retained *absent,
                const struct analyzer_settings *settings, int64_t now_us);
void plant_clear(struct plant *plant);

/* Decides every reading, input, loop, relay, output and alarm. Returns when it must run again. */
int64_t plant_step(struct analyzer *analyzer, int64_t now_us, int64_t wall_s);

/* Each is NULL for NONE. */
static inline const struct channel_state *plant_channel(const struct plant *plant, int index)
{
	return index >= 0 && index < plant->channel_count ? &plant->channels[index].channel.state
	                                                  : NULL;
}

static inline const struct input_state *plant_input(const struct plant *plant, int index)
{
	return index >= 0 && index < plant->input_count ? &plant->inputs[index].input.state : NULL;
}
