#include "site_config.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *const site_channel_words[CHANNELS] = {
	"oxygen",    "acidity", "oxygen_b",   "acidity_b", "oxygen_c",
	"acidity_c", "redox",   "basin_vote", "tank_vote",
};
const char *const site_relay_words[RELAYS] = {
	"aerator", "pump", "alarm", "horn", "aerator_b", "aerator_c", "acid_pump",
};
const char *const site_loop_words[WATERS] = { "air", "dosing" };
const char *const site_switch_words[WATERS] = { "overload", "flow" };

void site_channel_name(const struct site *site, int channel, char name[NAME_SIZE])
{
	snprintf(name, NAME_SIZE, "%s%d", site_channel_words[channel],
	         site->channel_names[channel]);
}

void site_relay_name(const struct site *site, int relay, char name[NAME_SIZE])
{
	snprintf(name, NAME_SIZE, "%s%d", site_relay_words[relay], site->relay_names[relay]);
}

void site_loop_name(const struct site *site, int water, char name[NAME_SIZE])
{
	snprintf(name, NAME_SIZE, "%s%d", site_loop_words[water], site->loop_names[water]);
}

static PRINTF_LIKE(2, 3) void add(char *config, const char *format, ...)
{
	size_t length = strlen(config);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(config + length, CONFIG_SIZE - length, format, arguments);
	va_end(arguments);
}

static void add_seconds(char *config, const char *key, int seconds)
{
	if (seconds > 0)
		add(config, " %s = \"%ds\";", key, seconds);
}

static void add_tenths(char *config, const char *key, double value)
{
	if (!isnan(value))
		add(config, " %s = %.1f;", key, value);
}

static void add_unless_zero(char *config, const char *key, double value)
{
	add_tenths(config, key, value == 0 ? (double)NAN : value);
}

static void add_probe(char *config, const struct site *site, int channel, bool new_keys)
{
	static const char *const measures[] = { "do", "ph" };
	int index = channel == REDOX ? ACIDITY : channel, water = water_of_probe(index);
	const struct site_probe *probe = &site->probes[water];
	char name[NAME_SIZE];

	site_channel_name(site, channel, name);
	add(config, "  %s = { bus = \"line\"; probe = \"any\"; address = %d; dampening = %d;", name,
	    index + 1, probe->dampening_s);
	add_seconds(config, "poll", site->poll_s);
	add_seconds(config, "max_age", MAX_AGE_S);
	if (probe->measure_given || (index == ACIDITY && site->has_redox))
		add(config, " measure = \"%s\";", channel == REDOX ? "orp" : measures[water]);
	if (new_keys && probe->serial_given)
		add(config, " serial = \"%s\";", site_serial(index));
	if (new_keys && channel != REDOX)
		add_seconds(config, "frozen_after", probe->frozen_after_s);
	add(config, " };\n");
}

static void add_vote(char *config, const struct site *site, int water)
{
	static const char *const picks[] = { "median", "mean", "lowest" };
	char name[NAME_SIZE];

	site_channel_name(site, VOTES + water, name);
	add(config, "  %s = { probe = \"vote\"; pick = \"%s\"; sources = [", name,
	    picks[site->picks[water]]);
	for (int i = water; i < site->probe_count; i += WATERS) {
		site_channel_name(site, i, name);
		add(config, "%s\"%s\"", i == water ? "" : ", ", name);
	}
	add(config, "]; };\n");
}

static void add_channel(char *config, const struct site *site, int channel, bool new_keys)
{
	if (channel < site->probe_count || (channel == REDOX && site->has_redox))
		add_probe(config, site, channel, new_keys);
	else if (channel >= VOTES && site_has_votes(site))
		add_vote(config, site, channel - VOTES);
}

static void add_set_point(char *config, const struct site *site, int channel, double on, double off)
{
	char name[NAME_SIZE];

	site_channel_name(site, channel, name);
	add(config, " channel = \"%s\"; on = %.1f; off = %.1f;", name, on, off);
}

static void add_place_in_loop(char *config, const struct site *site, int relay)
{
	int water = water_of_relay(relay);
	char name[NAME_SIZE];

	site_loop_name(site, water, name);
	add(config, " mode = \"%s\"; loop = \"%s\";", is_pump(relay) ? "pulse" : "stage", name);
	if (is_pump(relay))
		add_seconds(config, "period", site->period_s);
	if (is_pump(relay) && site->two_sided)
		add(config, " side = \"%s\";", relay == PUMP ? "raise" : "lower");
	if (is_pump(relay) || relay == AERATOR)
		add(config, " requires = [\"%s\"];", site_switch_words[water]);
	if (site->overrides[relay] != SITE_AUTO)
		add(config, " override = \"%s\";",
		    site->overrides[relay] == SITE_HAND ? "on" : "off");
}

static void add_motor(char *config, const struct site *site, int relay, bool new_keys)
{
	const struct site_relay *motor = is_pump(relay) ? &site->pump : &site->aerator;

	if (site->has_loops) {
		add_place_in_loop(config, site, relay);
	} else {
		add(config, " mode = \"low\";%s", relay == AERATOR ? " on_fault = \"on\";" : "");
		add_set_point(config, site, water_of_relay(relay), motor->on, motor->off);
	}
	if (is_blower(relay))
		add(config, " on_stop = \"on\";");
	add_seconds(config, "on_delay", motor->on_delay_s);
	add_seconds(config, "min_on", motor->min_on_s);
	add_seconds(config, "min_off", motor->min_off_s);
	add_seconds(config, "max_on", motor->max_on_s);
	if (new_keys)
		add_seconds(config, "max_per_day", motor->max_per_day_s);
}

static void add_relay(char *config, const struct site *site, int relay, bool new_keys)
{
	char name[NAME_SIZE];

	if (!site_has_relay(site, relay) || (relay == HORN && !new_keys))
		return;
	site_relay_name(site, relay, name);
	add(config, "  %s = { gpio = \"GPIO%d\";", name, 20 + relay);
	if (is_pump(relay) || is_blower(relay))
		add_motor(config, site, relay, new_keys);
	else
		add(config, " mode = \"%s\";", site_relay_words[relay]);
	if (relay == HORN)
		add_seconds(config, "repeat", site->repeat_s);
	if (relay == ALARM && site->has_low_alarm)
		add_set_point(config, site, OXYGEN, 0.5, 0.7);
	add(config, " };\n");
}

static void add_loop(char *config, const struct site *site, int water)
{
	const struct site_loop *loop = &site->loops[water];
	char name[NAME_SIZE], channel[NAME_SIZE];

	site_loop_name(site, water, name);
	site_channel_name(site, site_has_votes(site) ? VOTES + water : water, channel);
	add(config, "  %s = { channel = \"%s\"; action = \"%s\";", name, channel,
	    water == ACIDITY && site->two_sided ? "both" : "raise");
	add_tenths(config, "set_point", loop->set_point);
	add_tenths(config, "gain", loop->gain);
	add_unless_zero(config, "lower_gain", loop->lower_gain);
	add_seconds(config, "integral", loop->integral_s);
	add_seconds(config, "derivative", loop->derivative_s);
	add_seconds(config, "filter", loop->filter_s);
	add_unless_zero(config, "neutral_zone", loop->neutral_zone);
	add_unless_zero(config, "slew", loop->slew);
	add_unless_zero(config, "min", loop->min);
	add_unless_zero(config, "on_fault", loop->on_fault);
	if (loop->in_manual) {
		add(config, " mode = \"manual\";");
		add_tenths(config, "manual", loop->manual);
	}
	add(config, " };\n");
}

static void add_loops(char *config, const struct site *site)
{
	char name[NAME_SIZE];

	add(config, "loops = {\n");
	for (int i = 0; i < WATERS; i++)
		add_loop(config, site, site->reversed ? WATERS - 1 - i : i);
	add(config, "};\ninputs = {\n");
	for (int i = 0; i < WATERS; i++)
		add(config, "  %s = { gpio = \"GPIO%d\"; debounce = \"%ds\"; };\n",
		    site_switch_words[i], 5 + i, DEBOUNCE_S);
	add(config, "};\n");
	site_loop_name(site, OXYGEN, name);
	if (site->stages == 0)
		add(config, "outputs = { drive = { source = \"loop\"; loop = \"%s\"; }; };\n",
		    name);
}

static void add_limit(char *config, const struct site *site, int probe)
{
	const struct site_limit *limit = &site->limits[probe];
	char name[NAME_SIZE];

	if (isnan(limit->below))
		return;
	site_channel_name(site, probe, name);
	add(config, "  %s = { channels = [\"%s\"]; delay = \"%ds\"; latch = %s;",
	    probe == OXYGEN ? "low_oxygen" : "tank_ph", name, limit->delay_s,
	    limit->latch ? "true" : "false");
	add_tenths(config, "below", limit->below);
	add_tenths(config, "above", limit->above);
	add_tenths(config, "deadband", limit->deadband);
	add(config, " };\n");
}

void site_config(const struct site *site, bool new_keys, char config[CONFIG_SIZE])
{
	*config = '\0';
	add(config, "buses = { line = { device = \"/dev/ttyS1\"; }; };\nchannels = {\n");
	for (int i = 0; i < CHANNELS; i++)
		add_channel(config, site, site->reversed ? CHANNELS - 1 - i : i, new_keys);
	add(config, "};\nrelays = {\n");
	for (int i = 0; i < RELAYS; i++)
		add_relay(config, site, site->reversed ? RELAYS - 1 - i : i, new_keys);
	if (new_keys)
		add(config, "};\nalarms = {\n");
	for (int i = 0; i < WATERS && new_keys; i++)
		add_limit(config, site, i);
	add(config, "};\n");
	if (site->has_loops)
		add_loops(config, site);
}
