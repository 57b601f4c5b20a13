#include "rig.h"

#include <stdlib.h>
#include <string.h>

static void log_event(enum event_kind kind, const char *subject, const char *text, void *userdata)
{
	text_add(&((struct rig *)userdata)->log, "%s: %s\n", subject, text);
}

static void log_alarm(enum alarm_change change, const struct alarm *alarm, void *userdata)
{
	text_add(&((struct rig *)userdata)->log, "%s: %s %s\n", alarm->key.subject, alarm->key.name,
	         alarm_change_names[change]);
}

static void log_button(const struct alarm *alarm, const char *button, void *userdata)
{
	text_add(&((struct rig *)userdata)->log, "%s: %s acknowledged by %s\n", alarm->key.subject,
	         alarm->key.name, button);
}

static void make_analyzer(struct rig *rig)
{
	rig->analyzer = analyzer_new(log_event, rig);
	analyzer_set_alarm_host(rig->analyzer,
	                        (struct alarm_host){ log_alarm, NULL, rig, log_button });
}

int rig_setup(void **state)
{
	struct rig *rig = *state = calloc(1, sizeof(*rig));

	if (!rig)
		return -1;
	make_analyzer(rig);
	rig->now_us = US_PER_HOUR;
	rig->poll_us = rig->now_us + US_PER_S;
	rig->wall_s = 1800000000;
	for (int i = 0; i < RIG_CHANNELS; i++) {
		struct sample *sample = &rig->samples[i];
		*sample = sample_blank();
		sample->signal = SIGNAL_DO_MG_L;
		sample->value = 5;
		sample->thermometer = THERMOMETER_CELSIUS;
		sample->temperature = 25;
		copy_text(sample->model, NAME_SIZE, "M10");
		print_text(sample->serial, SERIAL_SIZE, "%d", 1000 * (i + 1));
	}
	return 0;
}

int rig_teardown(void **state)
{
	struct rig *rig = *state;

	analyzer_free(rig->analyzer);
	calibration_book_clear(&rig->book);
	retained_clear(&rig->stored);
	text_clear(&rig->log);
	free(rig);
	return 0;
}

static void save(struct rig *rig, enum retain_moment moment)
{
	retained_clear(&rig->stored);
	assert_int_equal(
		analyzer_retain(rig->analyzer, &rig->stored, moment, rig->now_us, rig->wall_s), 0);
	rig->saves++;
}

void rig_step(struct rig *rig)
{
	rig->wake_us = analyzer_step(rig->analyzer, rig->now_us, rig->wall_s);
	assert_true(rig->wake_us > rig->now_us);
	if (analyzer_has_unsaved(rig->analyzer))
		save(rig, RETAIN_RUNNING);
}

void rig_configure(struct rig *rig, const char *a, const char *rest)
{
	struct report report = { 0 };
	struct text text = { 0 };

	text_add(&text,
	         "buses = { line = { device = \"/dev/ttyS1\"; }; };\n"
	         "channels = { a = { bus = \"line\"; probe = \"any\"; address = 1; %s %s };\n"
	         "  b = { bus = \"line\"; probe = \"any\"; address = 2; dampening = 0; }; %s "
	         "};\n%s\n",
	         strstr(a, "dampening") ? "" : "dampening = 0;", a,
	         rig->more_channels ? rig->more_channels : "", rest);
	conf_parse(&rig->conf, "rig.conf", text.data, text.length, &report);
	conf_resolve(&rig->conf, &report);
	assert_string_equal(text_string(&report.errors), "");
	report_clear(&report);
	text_clear(&text);

	conf_analyzer_settings(&rig->conf, &rig->settings);
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
}

static void poll_sensors(struct rig *rig)
{
	rig->poll_us += US_PER_S;
	rig->samples[0].value += rig->drift_per_poll;
	for (int i = 0; i < RIG_CHANNELS && i < rig->settings.channel_count; i++) {
		if (channel_is_vote(&rig->settings.channels[i]))
			continue;
		if (rig->unplugged[i])
			analyzer_poll_failed(rig->analyzer, i, "no reply");
		else if (!rig->mute[i])
			analyzer_sample(rig->analyzer, i, &rig->samples[i], rig->now_us);
	}
	for (int i = 0; i < RIG_INPUTS && i < rig->settings.input_count; i++) {
		if (rig->inputs[i].failing)
			analyzer_input_failed(rig->analyzer, i, "no reply");
		else if (!rig->inputs[i].mute)
			analyzer_input_read(rig->analyzer, i, rig->inputs[i].on, rig->now_us);
	}
}

static void pass_time(struct rig *rig, int64_t to_us)
{
	rig->wall_s += to_us / US_PER_S - rig->now_us / US_PER_S;
	rig->now_us = to_us;
}

static void run_until(struct rig *rig, int64_t end_us)
{
	while (earliest(rig->wake_us, rig->poll_us) <= end_us) {
		pass_time(rig, earliest(rig->wake_us, rig->poll_us));
		if (rig->now_us == rig->poll_us)
			poll_sensors(rig);
		rig_step(rig);
	}
	pass_time(rig, end_us);
}

void rig_run(struct rig *rig, double seconds)
{
	run_until(rig, rig->now_us + llround(seconds * US_PER_S));
}

double rig_time_on(struct rig *rig, int relay, double seconds)
{
	int64_t end_us = rig->now_us + llround(seconds * US_PER_S), on_us = 0;

	while (rig->now_us < end_us) {
		int64_t next_us = earliest(earliest(rig->wake_us, rig->poll_us), end_us);

		on_us += rig_on(rig, relay) ? next_us - rig->now_us : 0;
		run_until(rig, next_us);
	}
	return (double)on_us / US_PER_S;
}

void rig_restart(struct rig *rig, bool clean, double away_s)
{
	struct calibration_book book = { 0 };

	if (clean)
		save(rig, RETAIN_STOPPED);
	analyzer_free(rig->analyzer);
	make_analyzer(rig);
	rig->wall_s += llround(away_s);
	/* The board has booted again. */
	rig->now_us = 20 * US_PER_S;
	rig->poll_us = rig->now_us + US_PER_S;
	assert_int_equal(calibration_book_copy(&book, &rig->book), 0);
	analyzer_take_book(rig->analyzer, &book, rig->now_us);
	assert_int_equal(analyzer_recall(rig->analyzer, &rig->stored, rig->now_us, rig->wall_s), 0);
	assert_int_equal(analyzer_configure(rig->analyzer, &rig->settings, rig->now_us), 0);
	rig_step(rig);
}

void rig_feed(struct rig *rig, double value)
{
	rig->samples[0].value = value;
	run_until(rig, rig->poll_us);
}

void rig_signal(struct rig *rig, enum signal signal, double value)
{
	rig->samples[0].signal = signal;
	rig_feed(rig, value);
}

void rig_switch(struct rig *rig, int input, bool on)
{
	rig->inputs[input].on = on;
	if (analyzer_input_read(rig->analyzer, input, on, rig->now_us))
		rig_step(rig);
}

static void store(struct rig *rig, const struct calibration_run *run)
{
	const struct calibration *stored = analyzer_channel_page(rig->analyzer, 0);
	struct calibration page =
		stored ? *stored : (struct calibration){ .constants = constants_factory() };
	struct calibration_book copy = { 0 };

	page.sensor = run->sensor;
	calibration_record(&page, run->step.procedure, run->step.value, &run->proposed,
	                   rig->wall_s);
	assert_int_equal(calibration_book_put(&rig->book, &page), 0);
	assert_int_equal(calibration_book_copy(&copy, &rig->book), 0);
	analyzer_take_book(rig->analyzer, &copy, rig->now_us);
}

const char *rig_calibrate_step(struct rig *rig, struct calibration_step step)
{
	const struct calibration_run *run = analyzer_calibration_run(rig->analyzer, 0);

	if (!analyzer_calibration_check(rig->analyzer, 0, &step, &rig->refusal))
		return rig->refusal.text;
	analyzer_calibration_start(rig->analyzer, 0, &step, rig->now_us);
	rig_step(rig);
	for (int i = 0; i < 400 && run->phase == CALIBRATION_AVERAGING; i++)
		rig_run(rig, 1);
	assert_int_not_equal(run->phase, CALIBRATION_AVERAGING);

	bool proposed = run->phase == CALIBRATION_PROPOSED;
	refuse(&rig->refusal, "%s", run->phase == CALIBRATION_REFUSED ? run->refusal.text : "");
	if (proposed)
		store(rig, run);
	analyzer_calibration_close(rig->analyzer, 0, proposed);
	rig_step(rig);
	return rig->refusal.text;
}

const char *rig_calibrate(struct rig *rig, enum procedure procedure, double value)
{
	return rig_calibrate_step(
		rig, (struct calibration_step){ procedure, value, NAN, NAN, .attended = true });
}

void rig_release(struct rig *rig)
{
	analyzer_release_channel(rig->analyzer, 0);
	rig_step(rig);
	run_until(rig, rig->poll_us);
}

const struct channel_state *rig_a(const struct rig *rig)
{
	return analyzer_channel(rig->analyzer, 0);
}

const struct relay_state *rig_relay(const struct rig *rig, int relay)
{
	return analyzer_relay(rig->analyzer, relay);
}

bool rig_on(const struct rig *rig, int relay)
{
	return analyzer_relay(rig->analyzer, relay)->on;
}

int rig_logged(const struct rig *rig, const char *part)
{
	int count = 0;

	for (const char *at = text_string(&rig->log); (at = strstr(at, part)); at++)
		count++;
	return count;
}

void assert_says(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("\"%s\" does not hold \"%s\"", text, part);
}
