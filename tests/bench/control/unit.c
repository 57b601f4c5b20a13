#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

#define FIRST_WALL_S 1800000000

_Noreturn void give_up(const char *why)
{
	printf("Bail out! %s\n", why);
	exit(EXIT_FAILURE);
}

static void need_memory(bool given)
{
	if (!given)
		give_up("out of memory");
}

static void ignore_event(enum event_kind kind, const char *subject, const char *text,
                         void *userdata)
{
}

static int64_t wall_s(const struct unit *unit)
{
	return FIRST_WALL_S + unit->now_us / US_PER_S;
}

struct unit *unit_new(void)
{
	struct unit *unit = calloc(1, sizeof(*unit));

	need_memory(unit);
	unit->analyzer = analyzer_new(ignore_event, NULL);
	need_memory(unit->analyzer);
	return unit;
}

void unit_free(struct unit *unit)
{
	analyzer_free(unit->analyzer);
	retained_clear(&unit->stored);
	free(unit);
}

void unit_configure(struct unit *unit, const char *format, ...)
{
	struct report report = { 0 };
	struct text text = { 0 };
	char sections[2048];
	va_list arguments;

	va_start(arguments, format);
	vprint_text(sections, sizeof(sections), format, arguments);
	va_end(arguments);
	text_add(&text, "buses = { line = { device = \"/dev/ttyS1\"; }; };\n%s\n", sections);
	conf_parse(&unit->conf, "bench.conf", text.data, text.length, &report);
	conf_resolve(&unit->conf, &report);
	if (report.errors.length > 0)
		give_up(text_string(&report.errors));
	report_clear(&report);
	text_clear(&text);
	conf_analyzer_settings(&unit->conf, &unit->settings);
	need_memory(analyzer_configure(unit->analyzer, &unit->settings, unit->now_us) == 0);
}

void unit_sample(struct unit *unit, int channel, enum signal signal, double value)
{
	struct sample sample = sample_blank();

	sample.signal = signal;
	sample.value = value;
	sample.thermometer = THERMOMETER_CELSIUS;
	sample.temperature = 15;
	analyzer_sample(unit->analyzer, channel, &sample, unit->now_us);
}

void unit_step(struct unit *unit)
{
	unit->wake_us = analyzer_step(unit->analyzer, unit->now_us, wall_s(unit));
	if (!analyzer_has_unsaved(unit->analyzer))
		return;
	retained_clear(&unit->stored);
	need_memory(analyzer_retain(unit->analyzer, &unit->stored, RETAIN_RUNNING, unit->now_us,
	                            wall_s(unit)) == 0);
}

void unit_restart(struct unit *unit)
{
	analyzer_free(unit->analyzer);
	unit->analyzer = analyzer_new(ignore_event, NULL);
	need_memory(unit->analyzer &&
	            analyzer_recall(unit->analyzer, &unit->stored, unit->now_us, wall_s(unit)) ==
	                    0 &&
	            analyzer_configure(unit->analyzer, &unit->settings, unit->now_us) == 0);
}

bool tune_by_run(const struct tuning_run *run, enum loop_action action, struct tuner_result *result,
                 struct refusal *why)
{
	struct tuner_record record = {
		.points = run->points,
		.count = run->count,
		.point_s = (double)run->request.duration_us / US_PER_S / TUNING_POINTS,
		.sample_s = (double)run->sample_us / US_PER_S,
		.action = action,
	};

	return run->phase == TUNING_DONE ? tuner_tune(&record, result, why)
	                                 : refuse(why, "%s", run->refusal.text);
}
