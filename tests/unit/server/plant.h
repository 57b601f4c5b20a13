/* A plant with a unit for every map, and a real analyzer behind it. The fuzz target uses it too. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../../src/server/replier.h"

/* A unit's address is its map's number plus 1. */
static const char plant_text[] =
	"buses = { front = { device = \"/dev/sensors\"; }; };\n"
	"channels = {\n"
	"  basin = { bus = \"front\"; probe = \"insite-4000\"; measure = \"do\";\n"
	"            dampening = 0; };\n"
	"  mlss = { bus = \"front\"; probe = \"insite-4000\"; input = 2; dampening = 0; };\n"
	"};\n"
	"relays = {\n"
	"  valve = { mode = \"clean\"; };\n"
	"  pump = { mode = \"remote\"; };\n"
	"  blower = { mode = \"low\"; channel = \"basin\"; on = 1.5; off = 2.5; };\n"
	"};\n"
	"cleaning = { jets = { channels = [\"basin\"]; steps = ( [\"valve\"] );\n"
	"                      every = \"2h\"; }; };\n"
	"outputs = {\n"
	"  loop = { channel = \"basin\"; min = 0; max = 10; };\n"
	"  volts = { channel = \"basin\"; source = \"temperature\"; range = \"0-1V\"; min = 0;\n"
	"            max = 50; };\n"
	"  dose = { source = \"remote\"; };\n"
	"};\n"
	"modbus_ports = {\n"
	"  lan = { listen = \"127.0.0.1:1502\"; };\n"
	"  scada = { device = \"/dev/scada\"; };\n"
	"};\n"
	"modbus_units = {\n"
	"  a = { map = \"dca24\"; address = 1; };\n"
	"  b = { map = \"m1000\"; address = 2; };\n"
	"  c = { map = \"m4000\"; address = 3; allow_calibration = true; };\n"
	"  d = { map = \"m4000-maintenance\"; address = 4; auxiliary = \"c\"; };\n"
	"  e = { map = \"t6046\"; address = 5; };\n"
	"  f = { map = \"d700\"; address = 6; };\n"
	"  g = { map = \"native\"; address = 7; };\n"
	"};\n";

struct test_plant {
	struct conf conf;
	struct analyzer_settings settings;
	struct analyzer *analyzer;
	struct monitor monitor;
	int64_t now_us;
};

static inline void ignore_event(enum event_kind kind, const char *subject, const char *text,
                                void *userdata)
{
}

/* Call it after changing `conf`. */
static inline void plant_apply(struct test_plant *plant)
{
	conf_analyzer_settings(&plant->conf, &plant->settings);
	if (analyzer_configure(plant->analyzer, &plant->settings, plant->now_us) < 0)
		abort();
	analyzer_step(plant->analyzer, plant->now_us, 0);
}

static inline struct test_plant *plant_new(void)
{
	struct test_plant *plant = calloc(1, sizeof(*plant));
	struct report report = { 0 };

	conf_parse(&plant->conf, "plant", plant_text, strlen(plant_text), &report);
	conf_resolve(&plant->conf, &report);
	if (report.error_count > 0) {
		fputs(text_string(&report.errors), stderr);
		abort();
	}
	report_clear(&report);
	plant->analyzer = analyzer_new(ignore_event, NULL);
	plant_apply(plant);
	return plant;
}

static inline void plant_delete(struct test_plant *plant)
{
	analyzer_free(plant->analyzer);
	free(plant);
}

static inline struct sample plant_sample(enum signal signal, double value, double temperature_c)
{
	struct sample sample = sample_blank();

	sample.signal = signal;
	sample.value = value;
	sample.thermometer = THERMOMETER_CELSIUS;
	sample.temperature = temperature_c;
	copy_text(sample.serial, sizeof(sample.serial), "10S51234");
	return sample;
}

static inline void plant_feed(struct test_plant *plant, int channel, struct sample sample)
{
	plant->now_us += US_PER_MS;
	analyzer_sample(plant->analyzer, channel, &sample, plant->now_us);
	analyzer_step(plant->analyzer, plant->now_us, 0);
}

static inline struct view plant_view(const struct test_plant *plant, enum map map)
{
	return (struct view){ &plant->conf, plant->analyzer, &plant->monitor,
		              &plant->conf.units[map] };
}
