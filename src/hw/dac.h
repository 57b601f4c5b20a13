/*
 * An IIO output channel, found by "DEVICE:CHANNEL". A device goes by its id, label or name.
 * Every call but dac_close() may block.
 */
#pragma once

#include "transfer.h"

/* Start it zeroed. */
struct dac {
	struct iio_context *context;
	struct iio_channel *channel;
	char identity[2 * NAME_SIZE]; /* the ids of both */

	/* What is known of the chip, which outlasts a new search. */
	bool written;
	int64_t code;    /* the last one written */
	bool reads_back; /* it has once answered with its code */
	bool was_reset;  /* for the caller to clear: it had to be set up again */
};

/* Lists the devices anew, and so finds one that came late. It asks no chip anything. */
bool dac_find(struct dac *dac, const char *address, struct refusal *why);
void dac_close(struct dac *dac);

bool dac_read_scale(const struct dac *dac, struct dac_scale *scale, struct refusal *why);

/* It also powers the channel up. */
bool dac_write(struct dac *dac, int64_t code, struct refusal *why);
