/* What a Modbus write asks for. The orders of one write are carried out together, or not at all. */
#pragma once

#include "aquad/core/calibration.h"

#define SETTING_PATH_SIZE 96
#define MAX_ORDERS 128

enum order_kind {
	ORDER_SET,          /* `path` and `text`, as for aquactl set */
	ORDER_CLEAN,        /* `index` is the program */
	ORDER_FORCE_RELAY,  /* `value` is 0 or 1 */
	ORDER_DRIVE_OUTPUT, /* `value` is 0 to 1 of the range */
	ORDER_CALIBRATE,    /* `value` is in the channel's unit, or NaN; done once it has started */
};

struct order {
	enum order_kind kind;
	int index;
	double value;
	enum procedure procedure;
	char path[SETTING_PATH_SIZE];
	char text[NAME_SIZE];
};

enum order_outcome {
	ORDER_DONE,
	ORDER_BAD_VALUE, /* exception 03 */
	ORDER_FAILED,    /* exception 04: not possible now, or not saved */
};

typedef void order_done_fn(enum order_outcome outcome, void *token);

/*
 * Copies the orders. `door` says who asks, for the log. `done` is called exactly once: before the
 * return unless a save is needed, and otherwise after the new config has been applied.
 */
typedef void order_fn(void *userdata, const char *door, const struct order *orders, size_t count,
                      order_done_fn *done, void *token);
