/* The rig with a vote among channels a, b and c. */
#pragma once

#include "alarm_rig.h"

enum { A, B, C, V, W };

#define SOURCE_C(keys)                                                                             \
	"c = { bus = \"line\"; probe = \"any\"; address = 3; dampening = 0; " keys " };"
#define VOTE(sources, keys) "v = { probe = \"vote\"; sources = [" sources "]; " keys " };"
#define OF_TWO(keys) SOURCE_C("") VOTE("\"a\", \"b\"", keys)
#define OF_THREE(keys) SOURCE_C("") VOTE("\"a\", \"b\", \"c\"", keys)
#define LOWEST "pick = \"lowest\";"

/* Relay 0 follows the vote, and the other two watch only the vote. */
enum { DRIVEN, WATCHER, SIREN };
#define ON_VOTE(keys)                                                                              \
	"relays = { driven = { mode = \"low\"; channel = \"v\"; " keys " };"                       \
	"alarm = { mode = \"alarm\"; channels = [\"v\"]; };"                                       \
	"horn = { mode = \"horn\"; channels = [\"v\"]; }; };"
#define AERATOR ON_VOTE("on = 3; off = 4; on_fault = \"on\";")
#define CAUSTIC ON_VOTE("on = 6.5; off = 7;")
#define LOW_LIMIT "alarms = { oxygen = { channels = [\"v\"]; below = 2; delay = 0; }; };"
#define CLEANING(channel)                                                                          \
	"relays = { driven = { mode = \"low\"; channel = \"v\"; on = 6.5; off = 7; };"             \
	"jet = { mode = \"clean\"; }; };"                                                          \
	"cleaning = { wash = { channels = [\"" channel "\"]; steps = ([\"jet\"]); jet = 10;"       \
	"recovery = 20; every = \"demand\"; }; };"
#define LOOP                                                                                       \
	"loops = { air = { channel = \"v\"; set_point = 2; action = \"raise\"; gain = 20;"         \
	"integral = 100; }; }; outputs = { drive = { source = \"loop\"; loop = \"air\"; }; };"

static inline const struct channel_state *vote(const struct rig *rig)
{
	return analyzer_channel(rig->analyzer, V);
}

static inline void feed(struct rig *rig, double a, double b, double c)
{
	rig->samples[B].value = b;
	rig->samples[C].value = c;
	rig_feed(rig, a);
}

static inline void configure(struct rig *rig, const char *channels, const char *rest)
{
	rig->more_channels = channels;
	rig_configure(rig, "", rest);
}

static inline void measure_ph(struct rig *rig)
{
	for (int i = A; i <= C; i++)
		rig->samples[i].signal = SIGNAL_PH;
}

static inline void hold(struct rig *rig, int channel)
{
	analyzer_hold(rig->analyzer, channel, rig->now_us + 2 * US_PER_HOUR);
	rig_step(rig);
}

static inline void release(struct rig *rig, int channel)
{
	analyzer_release_channel(rig->analyzer, channel);
	rig_step(rig);
	rig_run(rig, 1);
}

static inline void unplug(struct rig *rig, int channel)
{
	rig->unplugged[channel] = true;
	rig_run(rig, 3);
}

static inline void sample_alone(struct rig *rig, int channel)
{
	rig_run(rig, 0.1);
	analyzer_sample(rig->analyzer, channel, &rig->samples[channel], rig->now_us);
	rig_step(rig);
}

#define assert_reads(rig, expected)                                                                \
	do {                                                                                       \
		assert_int_equal(vote(rig)->status, STATUS_OK);                                    \
		assert_near(vote(rig)->reading.value, expected, 1e-9);                             \
	} while (0)
