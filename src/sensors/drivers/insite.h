/* What InsiteIG's three boards have in common: their sensors, and three registers for each. */
#pragma once

#include "../device.h"

#define INSITE_MAX_REGISTERS 16
#define INSITE_ID_SIZE 10

enum insite_model { INSITE_UNKNOWN, INSITE_M10, INSITE_M15, INSITE_M15L, INSITE_M51, INSITE_M52 };

/* The status codes that mean the same on every board. */
enum { INSITE_NORMAL, INSITE_NO_SENSOR, INSITE_SENSOR_ERROR };

struct insite_layout {
	uint16_t register_count; /* of the one read that serves all inputs */
	uint16_t watched;        /* a bit for each register that changes when a sensor is swapped */
};

/* The head of each board's state. */
struct insite {
	uint16_t registers[INSITE_MAX_REGISTERS];
	bool id_stale;
	size_t id_size;
	uint8_t id[INSITE_ID_SIZE]; /* the data of Report Slave ID */
};

/* A poll reads the registers, and then the board's identity if that is due or in doubt. */
void insite_begin(struct device *device, const struct insite_layout *layout);
enum progress insite_advance(struct device *device, const struct insite_layout *layout,
                             const struct reply *reply);

uint16_t insite_board_status(const struct insite *board, int input);

/*
 * `serial` may be NONE. A status past the common ones is a sensor error, for the board to refine.
 */
void insite_sample(const struct insite *board, int input, enum insite_model model, int serial,
                   struct sample *sample);

void insite_stranger(struct sample *sample, const char *expected);
bool insite_is_tss(enum insite_model model);
