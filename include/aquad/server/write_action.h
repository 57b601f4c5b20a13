/*
 * server/ answers Modbus masters from the register maps.
 * What a Modbus write asks for. The actions of one write are carried out together, or not at all.
 */
#pragma once

#include "aquad/config/setting.h"
#include "aquad/core/calibration.h"

#define MAX_WRITE_ACTIONS 128

enum write_action_kind {
	WRITE_SET,          /* `path` and `text`, as for aquactl set */
	WRITE_CLEAN,        /* `index` is the program */
	WRITE_FORCE_RELAY,  /* `value` is 0 or 1 */
	WRITE_DRIVE_OUTPUT, /* `value` is 0 to 1 of the range */
	WRITE_CALIBRATE,    /* `value` is in the channel's unit, or NaN; done once it has started */
	WRITE_ACKNOWLEDGE,  /* the alarms of `channels`, and those of no channel */
};

struct write_action {
	enum write_action_kind kind;
	int index;
	double value;
	enum procedure procedure;
	uint32_t channels; /* a bit for each */
	char path[SETTING_PATH_SIZE];
	char text[NAME_SIZE];
};

enum write_outcome {
	WRITE_DONE,
	WRITE_BAD_VALUE, /* exception 03 */
	WRITE_FAILED,    /* exception 04: not possible now, or not saved */
};

typedef void write_done_fn(enum write_outcome outcome, void *token);

/*
 * Copies the actions. `door` says who asks, for the log. `done` is called exactly once: before the
 * return unless a save is needed, and otherwise after the new config has been applied.
 */
typedef void write_actions_fn(void *userdata, const char *door, const struct write_action *actions,
                              size_t count, write_done_fn *done, void *token);
