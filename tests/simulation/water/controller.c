/* Plays the part of src/aquad, src/change and src/command around the core. */
#include "controller.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aquad/config/conf.h"
#include "memory.h"

/* Calibrations and the memory each have a thread, which writes one file at a time. */
struct writer {
	bool busy;
	int64_t done_us; /* unless the disk stalls meanwhile */
};

struct controller {
	struct board *board;
	struct memory *memory;
	struct calibration_book book; /* on disk */

	struct analyzer *analyzer;
	struct conf conf;
	struct analyzer_settings settings;
	struct layout layout;
	int64_t starting_until_us; /* 0 once the first write is over */

	struct writer memory_writer, page_writer;
	int64_t retry_us; /* 0 unless the memory's last write failed */
	double drive_at_stop_ma;
	int page_channel;
	struct watch {
		struct reply *reply; /* NULL: no step is under way */
		struct calibration_run run;
		bool to_store;
	} watches[PROBES];
};

static void must(bool worked)
{
	if (!worked)
		abort();
}

static int64_t now(const struct controller *controller)
{
	return board_monotonic_us(controller->board);
}

static int64_t wall_s(const struct controller *controller)
{
	return board_wall_us(controller->board) / US_PER_S;
}

static void ignore_event(enum event_kind kind, const char *subject, const char *text, void *data)
{
}

#ifdef RELEASED_CORE /* which had neither loops nor inputs */
#define find_loop(conf, name) NONE
#define analyzer_input_read(...) abort()
#else
#define find_loop(conf, name) conf_find(conf, SECTION_LOOPS, name)
#endif

struct controller *controller_new(struct board *board)
{
	struct controller *controller = calloc(1, sizeof(*controller));

	must(controller);
	controller->board = board;
	controller->memory = memory_new(board);
	must(controller->memory);
	return controller;
}

void controller_free(struct controller *controller)
{
	analyzer_free(controller->analyzer);
	memory_free(controller->memory);
	calibration_book_clear(&controller->book);
	free(controller);
}

static void load_config(struct controller *controller, const struct site *site)
{
	struct report report = { 0 };
	char config[CONFIG_SIZE];

	site_config(site, memory_habits.new_keys, config);
	conf_parse(&controller->conf, "site.conf", config, strlen(config), &report);
	conf_resolve(&controller->conf, &report);
	fputs(text_string(&report.errors), stderr);
	must(report.errors.length == 0);
	report_clear(&report);

	for (int i = 0; i < CHANNELS; i++) {
		char *name = controller->layout.names[i];

		site_channel_name(site, i, name);
		controller->layout.channels[i] =
			conf_find(&controller->conf, SECTION_CHANNELS, name);
	}
	for (int i = 0; i < RELAYS; i++) {
		char *name = controller->layout.names[SUBJECT_RELAYS + i];

		site_relay_name(site, i, name);
		controller->layout.relays[i] = conf_find(&controller->conf, SECTION_RELAYS, name);
	}
	for (int i = 0; i < WATERS; i++) {
		char *name = controller->layout.names[SUBJECT_LOOPS + i];

		site_loop_name(site, i, name);
		controller->layout.loops[i] = find_loop(&controller->conf, name);
	}
	conf_analyzer_settings(&controller->conf, &controller->settings);
}

void controller_reload(struct controller *controller, const struct site *site)
{
	load_config(controller, site);
	must(analyzer_configure(controller->analyzer, &controller->settings, now(controller)) == 0);
}

static void hand_over_book(struct controller *controller)
{
	struct calibration_book copy = { 0 };

	must(calibration_book_copy(&copy, &controller->book) == 0);
	analyzer_take_book(controller->analyzer, &copy, now(controller));
}

static void begin_write(struct controller *controller, struct writer *writer)
{
	*writer = (struct writer){ true, board_write_ends_us(controller->board) };
}

static int64_t write_ends_us(const struct controller *controller, const struct writer *writer)
{
	return writer->busy ? latest(writer->done_us, controller->board->stalled_until_us) : NEVER;
}

static void save_memory(struct controller *controller)
{
	memory_draft(controller->memory, controller->analyzer, false);
	begin_write(controller, &controller->memory_writer);
}

void controller_start(struct controller *controller, const struct site *site)
{
	controller->analyzer = analyzer_new(ignore_event, NULL);
	must(controller->analyzer);
	controller->memory_writer.busy = controller->page_writer.busy = false;
	controller->retry_us = controller->starting_until_us = 0;

	hand_over_book(controller);
	memory_before_config(controller->memory, controller->analyzer);
	controller_reload(controller, site);
	memory_after_config(controller->memory, controller->analyzer);
	analyzer_step(controller->analyzer, now(controller), wall_s(controller));
	if (memory_habits.start_wait_us == 0)
		return;
	controller->starting_until_us = controller->board->now_us + memory_habits.start_wait_us;
	save_memory(controller);
}

bool controller_is_ready(const struct controller *controller)
{
	return controller->analyzer && controller->starting_until_us == 0;
}

static void land_page(struct controller *controller)
{
	const struct calibration_run *run = &controller->watches[controller->page_channel].run;
	const struct calibration *stored = calibration_book_find(&controller->book, &run->sensor);
	struct calibration page =
		stored ? *stored : (struct calibration){ run->sensor, constants_factory() };

	calibration_record(&page, run->step.procedure, run->step.value, &run->proposed,
	                   wall_s(controller));
	must(calibration_book_put(&controller->book, &page) == 0);
}

/* A write that is cut short may have renamed its file. A stop that stalls ends as a crash. */
static void leave_disk(struct controller *controller, bool clean)
{
	struct board *board = controller->board;

	if (clean && !controller->memory_writer.busy)
		save_memory(controller);
	if (board->now_us < board->stalled_until_us || board_disk_is_full(board))
		return;
	if (controller->page_writer.busy && (clean || dice_one_in(&board->dice, 2)))
		land_page(controller);
	if (clean)
		memory_draft(controller->memory, controller->analyzer, true);
	if (clean || (controller->memory_writer.busy && dice_one_in(&board->dice, 2)))
		memory_land(controller->memory);
}

void controller_stop(struct controller *controller, enum stop how)
{
	const struct output_state *drive = analyzer_output(controller->analyzer, 0);

	controller->drive_at_stop_ma = drive ? output_stop_level(&drive->settings) : 0;
	leave_disk(controller, how == STOP_CLEAN);
	if (how == STOP_POWER_CUT)
		memory_lose_power(controller->memory);
	if (how == STOP_CLEAN && controller_is_ready(controller))
		memory_end_run(controller->memory);
	for (int i = 0; i < PROBES; i++) {
		if (controller->watches[i].reply)
			controller->watches[i].reply->state = REPLY_LOST;
		controller->watches[i] = (struct watch){ 0 };
	}
	analyzer_free(controller->analyzer);
	controller->analyzer = NULL;
}

void controller_sample(struct controller *controller, int channel, const struct sample *sample)
{
	int index = controller->layout.channels[channel];

	if (sample)
		analyzer_sample(controller->analyzer, index, sample, now(controller));
	else
		analyzer_poll_failed(controller->analyzer, index, "no reply");
}

void controller_read_switch(struct controller *controller, int water, bool closed)
{
	analyzer_input_read(controller->analyzer, water, closed, now(controller));
}

void controller_test(struct controller *controller, int relay, bool on)
{
	int index = controller->layout.relays[relay];

	if (index == NONE)
		analyzer_test_output(controller->analyzer, 0, on ? 20 : 4, now(controller));
	else
		analyzer_test_relay(controller->analyzer, index, on, now(controller));
}

void controller_end_test(struct controller *controller, int relay)
{
	int index = controller->layout.relays[relay];

	if (index == NONE)
		analyzer_end_output_test(controller->analyzer, 0);
	else
		analyzer_end_relay_test(controller->analyzer, index);
}

static void start_step(struct controller *controller, const struct command *command,
                       struct reply *reply)
{
	struct calibration_step step = { command->procedure, command->value, NAN, NAN,
		                         .attended = true };
	int index = controller->layout.channels[command->subject];
	struct refusal why;

	reply->taken = analyzer_calibration_check(controller->analyzer, index, &step, &why);
	reply->state = reply->taken ? REPLY_AWAITED : REPLY_REFUSED;
	if (!reply->taken)
		return;
	analyzer_calibration_start(controller->analyzer, index, &step, now(controller));
	controller->watches[command->subject] = (struct watch){ reply };
}

void controller_command(struct controller *controller, const struct command *command,
                        struct reply *reply)
{
	struct analyzer *analyzer = controller->analyzer;
	int channel = controller->layout.channels[command->subject];

	*reply = (struct reply){ REPLY_DONE, true, NAN, NAN };
	switch (command->verb) {
	case COMMAND_HOLD:
		analyzer_hold(analyzer, channel, now(controller) + command->duration_us);
		break;
	case COMMAND_BEGIN:
		analyzer_calibration_begin(analyzer, channel, now(controller));
		break;
	case COMMAND_STEP:
		start_step(controller, command, reply);
		break;
	case COMMAND_RELEASE:
		analyzer_release_channel(analyzer, channel);
		break;
	case COMMAND_UNLATCH:
		memory_release_relay(analyzer, controller->layout.relays[command->subject]);
		break;
	}
}

static void answer_step(struct controller *controller, int channel, bool stored)
{
	struct watch *watch = &controller->watches[channel];
	bool noted = watch->run.phase == CALIBRATION_NOTED;

	analyzer_calibration_close(controller->analyzer, controller->layout.channels[channel],
	                           stored);
	watch->reply->state = stored || noted ? REPLY_DONE : REPLY_REFUSED;
	if (stored) {
		watch->reply->offset = watch->run.proposed.offset;
		watch->reply->gain = watch->run.proposed.gain;
	}
	*watch = (struct watch){ 0 };
}

static void end_start(struct controller *controller, bool written)
{
	if (controller->starting_until_us && !written)
		memory_start_unwritten(controller->analyzer);
	if (controller->starting_until_us)
		memory_end_start(controller->memory, controller->analyzer);
	controller->starting_until_us = 0;
}

static void end_writes(struct controller *controller)
{
	int64_t now_us = controller->board->now_us;
	bool lands = !board_disk_is_full(controller->board);

	if (now_us >= write_ends_us(controller, &controller->memory_writer)) {
		controller->memory_writer.busy = false;
		if (lands)
			memory_land(controller->memory);
		controller->retry_us = lands ? 0 : now_us + memory_habits.retry_us;
		end_start(controller, lands);
	}
	if (now_us >= write_ends_us(controller, &controller->page_writer)) {
		controller->page_writer.busy = false;
		if (lands) {
			land_page(controller);
			hand_over_book(controller);
		}
		answer_step(controller, controller->page_channel, lands);
	}
}

/* Returns whether the core was told anything. */
static bool attend_steps(struct controller *controller)
{
	bool told = false;

	for (int i = 0; i < PROBES; i++) {
		struct watch *watch = &controller->watches[i];

		if (!watch->reply || watch->to_store)
			continue;
		watch->run = *analyzer_calibration_run(controller->analyzer,
		                                       controller->layout.channels[i]);
		watch->to_store = watch->run.phase == CALIBRATION_PROPOSED;
		if (watch->to_store || watch->run.phase == CALIBRATION_AVERAGING)
			continue;
		answer_step(controller, i, false);
		told = true;
	}
	return told;
}

/* Returns when the disk next needs attention. */
static int64_t begin_writes(struct controller *controller)
{
	int64_t now_us = controller->board->now_us;

	if (!controller->memory_writer.busy && now_us >= controller->retry_us &&
	    (controller->retry_us || memory_is_unsaved(controller->memory, controller->analyzer)))
		save_memory(controller);
	for (int i = 0; i < PROBES && !controller->page_writer.busy; i++) {
		controller->page_channel = i;
		if (controller->watches[i].to_store)
			begin_write(controller, &controller->page_writer);
	}
	return earliest(earliest(write_ends_us(controller, &controller->memory_writer),
	                         write_ends_us(controller, &controller->page_writer)),
	                if_later(controller->retry_us, now_us));
}

int64_t controller_step(struct controller *controller)
{
	const struct board *board = controller->board;
	int64_t wake_us;

	end_writes(controller);
	if (board->now_us >= controller->starting_until_us)
		end_start(controller, false);
	if (controller_is_ready(controller))
		memory_beat(controller->memory);
	do
		wake_us = analyzer_step(controller->analyzer, now(controller), wall_s(controller));
	while (attend_steps(controller));

	wake_us = earliest(board_true_us(board, wake_us), begin_writes(controller));
	return earliest(wake_us, if_later(controller->starting_until_us, board->now_us));
}

void controller_read_panel(const struct controller *controller, struct panel *panel)
{
	panel->count = 0;
	if (controller->analyzer)
		panel_read(panel, controller->analyzer, &controller->layout);
}

bool controller_press(struct controller *controller, const struct press *press)
{
	return panel_press(press, controller->analyzer, &controller->layout, now(controller));
}

bool controller_pin(const struct controller *controller, int relay)
{
	int index = controller->layout.relays[relay];

	return index != NONE && analyzer_relay(controller->analyzer, index)->on;
}

double controller_drive(const struct controller *controller)
{
	double ma = controller->analyzer ? analyzer_output(controller->analyzer, 0)->value
	                                 : controller->drive_at_stop_ma;

	return (ma - 4) / 16;
}
