/* An IIO output channel, found by "DEVICE:CHANNEL". A device goes by its id, label or name. */
#pragma once

#include "transfer.h"

/* The IIO devices, listed when first needed. Start it zeroed. */
struct dac_list {
	struct iio_context *context;
};

/* The next use lists the devices anew, and so finds one that came late. */
void dac_list_forget(struct dac_list *list);

/* It holds ids and no pointer, so it outlives the list that it was found in. */
struct dac {
	char device[NAME_SIZE];
	char channel[NAME_SIZE];
	struct dac_scale scale;
};

bool dac_find(struct dac *dac, struct dac_list *list, const char *address, struct refusal *why);
bool dac_same(const struct dac *a, const struct dac *b);

/* It also powers the channel up. */
bool dac_write(const struct dac *dac, struct dac_list *list, int64_t code, struct refusal *why);
