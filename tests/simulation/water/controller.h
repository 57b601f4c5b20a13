/*
 * aquad as the plant sees it: samples and commands go in, and pins come out. It is the real core
 * and config loader, with the daemon's part played on a simulated disk. Channels and relays go by
 * the site's indices, whatever their names and places in the config file.
 */
#pragma once

#include "aquad/core/calibration.h"
#include "board.h"
#include "panel.h"

/* What aquactl would print. */
struct reply {
	enum { REPLY_AWAITED, REPLY_DONE, REPLY_REFUSED, REPLY_LOST } state;
	bool taken;          /* it passed the checks, and began */
	double offset, gain; /* a calibration that was stored; else NaN */
};

struct command {
	enum { COMMAND_HOLD, COMMAND_BEGIN, COMMAND_STEP, COMMAND_RELEASE, COMMAND_UNLATCH } verb;
	int subject; /* a channel; for unlatch, a relay */
	int64_t duration_us;
	enum procedure procedure;
	double value;
};

struct controller;

/* It is not running yet, and its disk is empty. */
struct controller *controller_new(struct board *board);
void controller_free(struct controller *controller);

/* A new core, which knows only the config file and what is on the disk. */
void controller_start(struct controller *controller, const struct site *site);
void controller_reload(struct controller *controller, const struct site *site);

enum stop { STOP_CLEAN, STOP_CRASH, STOP_POWER_CUT };

/* Replies that are awaited are lost. */
void controller_stop(struct controller *controller, enum stop how);

/* Whether it takes samples, commands and reloads. A start first waits for the disk. */
bool controller_is_ready(const struct controller *controller);

/* NULL is a poll that failed. */
void controller_sample(struct controller *controller, int channel, const struct sample *sample);

/* One read of the switch that this water's equipment requires. */
void controller_read_switch(struct controller *controller, int water, bool closed);

/* Tests a relay, or the drive in place of a stage that the site lacks. */
void controller_test(struct controller *controller, int relay, bool on);
void controller_end_test(struct controller *controller, int relay);

/* `reply` must last until it is no longer awaited. */
void controller_command(struct controller *controller, const struct command *command,
                        struct reply *reply);

/* Follows each input, while it runs. Returns the true time at which it must run again. */
int64_t controller_step(struct controller *controller);

/* While aquad is down, the list is empty and the rest stays as it was. */
void controller_read_panel(const struct controller *controller, struct panel *panel);

/* Returns whether there was anything to do. */
bool controller_press(struct controller *controller, const struct press *press);

bool controller_pin(const struct controller *controller, int relay);

/* 0 to 1. While aquad is down, the level that it has left its output at. */
double controller_drive(const struct controller *controller);
