#include "site.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static int some_seconds(struct dice *dice, int least, int most)
{
	return least + dice_below(dice, most - least + 1);
}

static int maybe_seconds(struct dice *dice, int odds, int least, int most)
{
	return dice_one_in(dice, odds) ? some_seconds(dice, least, most) : 0;
}

static double tenths(struct dice *dice, int least, int most)
{
	return some_seconds(dice, least, most) / 10.0;
}

static void choose_relays(struct site *site, struct dice *dice)
{
	struct site_relay *aerator = &site->aerator, *pump = &site->pump;

	aerator->on = tenths(dice, 10, (int)(10 * HIGHEST_AERATOR_ON_MG_L));
	aerator->off = aerator->on + tenths(dice, 5, 12);
	aerator->on_delay_s = maybe_seconds(dice, 3, 5, 60);
	aerator->min_on_s = some_seconds(dice, 60, 600);
	aerator->min_off_s = some_seconds(dice, 60, 600);

	pump->on = tenths(dice, 65, 69);
	pump->off = pump->on + tenths(dice, 3, 5);
	pump->on_delay_s = maybe_seconds(dice, 3, 2, 20);
	pump->min_on_s = maybe_seconds(dice, 3, 2, 15);
	pump->min_off_s = maybe_seconds(dice, 2, 5, 45);
	pump->max_on_s = some_seconds(dice, 480, 1800);
	/* The tank takes about 13 hours a day. */
	pump->max_per_day_s = maybe_seconds(dice, 3, 8 * 3600, 14 * 3600);
}

void site_choose(struct site *site, struct dice *dice)
{
	static const int polls_s[] = { 1, 2, 2, 3, 5, 5 }, dampenings_s[] = { 0, 8, 32 };

	*site = (struct site){ 0 };
	site->poll_s = polls_s[dice_below(dice, ARRAY_SIZE(polls_s))];
	site->blower = dice_between(dice, 0.8, 1);
	site->has_redox = dice_one_in(dice, 3);
	site->has_low_alarm = dice_one_in(dice, 4);
	site->has_clock_battery = dice_one_in(dice, 2);
	for (int i = 0; i < PROBES; i++) {
		struct site_probe *probe = &site->probes[i];

		probe->dampening_s = dampenings_s[dice_below(dice, ARRAY_SIZE(dampenings_s))];
		/* Left out, it only asks for maintenance, and a basin cannot wait for that. */
		probe->frozen_after_s = maybe_seconds(dice, i == OXYGEN ? 1 : 2, 900, 3600);
		probe->measure_given = dice_one_in(dice, 2);
		probe->serial_given = dice_one_in(dice, 2);
	}
	choose_relays(site, dice);
}

void site_choose_alarms(struct site *site, struct dice *dice)
{
	for (int i = 0; i < PROBES; i++)
		site->limits[i] = (struct site_limit){
			.below = NAN,
			.above = NAN,
			.deadband = dice_one_in(dice, 3) ? NAN : tenths(dice, 2, 3),
			.delay_s = dice_one_in(dice, 5) ? 0 : some_seconds(dice, 10, 300),
			.latch = dice_one_in(dice, 4),
		};
	/* With it, aquad refuses some offsets that would else put the aerator to the test. */
	if (!dice_one_in(dice, 4))
		site->limits[OXYGEN].below = fmax(site->aerator.on - tenths(dice, 1, 8), 0.6);
	site->limits[ACIDITY].below = site->pump.on - tenths(dice, 2, 6);
	site->limits[ACIDITY].above = site->pump.off + tenths(dice, 2, 8);
	site->repeat_s = maybe_seconds(dice, 2, 300, 3600);
}

void site_channel_name(const struct site *site, int channel, char name[NAME_SIZE])
{
	static const char *const names[] = { "oxygen", "acidity", "redox" };

	snprintf(name, NAME_SIZE, "%s%d", names[channel], site->channel_names[channel]);
}

void site_relay_name(const struct site *site, int relay, char name[NAME_SIZE])
{
	static const char *const names[] = { "aerator", "pump", "alarm", "horn" };

	snprintf(name, NAME_SIZE, "%s%d", names[relay], site->relay_names[relay]);
}

const char *site_serial(int probe)
{
	return probe == OXYGEN ? "1000" : "2000";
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

static void add_channel(char *config, const struct site *site, int channel, bool new_keys)
{
	static const char *const measures[] = { "do", "ph", "orp" };
	int index = channel == REDOX ? ACIDITY : channel;
	const struct site_probe *probe = &site->probes[index];
	char name[NAME_SIZE];

	site_channel_name(site, channel, name);
	add(config, "  %s = { bus = \"line\"; probe = \"any\"; address = %d; dampening = %d;", name,
	    index + 1, probe->dampening_s);
	add_seconds(config, "poll", site->poll_s);
	add_seconds(config, "max_age", MAX_AGE_S);
	if (probe->measure_given || (index == ACIDITY && site->has_redox))
		add(config, " measure = \"%s\";", measures[channel]);
	if (new_keys && probe->serial_given)
		add(config, " serial = \"%s\";", site_serial(index));
	if (new_keys && channel != REDOX)
		add_seconds(config, "frozen_after", probe->frozen_after_s);
	add(config, " };\n");
}

static void add_set_point(char *config, const struct site *site, int channel, double on, double off)
{
	char name[NAME_SIZE];

	site_channel_name(site, channel, name);
	add(config, " channel = \"%s\"; on = %.1f; off = %.1f;", name, on, off);
}

static void add_low_relay(char *config, const struct site *site, int relay, bool new_keys)
{
	const struct site_relay *low = relay == AERATOR ? &site->aerator : &site->pump;

	add_set_point(config, site, relay == AERATOR ? OXYGEN : ACIDITY, low->on, low->off);
	if (relay == AERATOR)
		add(config, " on_fault = \"on\"; on_stop = \"on\";");
	add_seconds(config, "on_delay", low->on_delay_s);
	add_seconds(config, "min_on", low->min_on_s);
	add_seconds(config, "min_off", low->min_off_s);
	add_seconds(config, "max_on", low->max_on_s);
	if (new_keys)
		add_seconds(config, "max_per_day", low->max_per_day_s);
}

static void add_relay(char *config, const struct site *site, int relay, bool new_keys)
{
	static const char *const modes[] = { "low", "low", "alarm", "horn" };
	char name[NAME_SIZE];

	if (relay == HORN && !new_keys)
		return;
	site_relay_name(site, relay, name);
	add(config, "  %s = { gpio = \"GPIO%d\"; mode = \"%s\";", name, 20 + relay, modes[relay]);
	if (relay == HORN)
		add_seconds(config, "repeat", site->repeat_s);
	else if (relay != ALARM)
		add_low_relay(config, site, relay, new_keys);
	else if (site->has_low_alarm)
		add_set_point(config, site, OXYGEN, 0.5, 0.7);
	add(config, " };\n");
}

static void add_tenths(char *config, const char *key, double value)
{
	if (!isnan(value))
		add(config, " %s = %.1f;", key, value);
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
	int channels = site->has_redox ? CHANNELS : PROBES;

	*config = '\0';
	add(config, "buses = { line = { device = \"/dev/ttyS1\"; }; };\nchannels = {\n");
	for (int i = 0; i < channels; i++)
		add_channel(config, site, site->reversed ? channels - 1 - i : i, new_keys);
	add(config, "};\nrelays = {\n");
	for (int i = 0; i < RELAYS; i++)
		add_relay(config, site, site->reversed ? RELAYS - 1 - i : i, new_keys);
	if (new_keys)
		add(config, "};\nalarms = {\n");
	for (int i = 0; i < PROBES && new_keys; i++)
		add_limit(config, site, i);
	add(config, "};\n");
}
