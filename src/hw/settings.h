/* What the config says of the place where a relay or an output meets the hardware. */
#pragma once

#include "point.h"
#include "transfer.h"

#define MAX_HW_OUTPUTS (2 * MAX_ENTRIES)
#define HW_ADDRESS_SIZE (DEVICE_SIZE + 40)

/* In the order of driving: an open valve cannot wait for a DAC. */
enum hw_output_kind { HW_OUTPUT_PIN, HW_OUTPUT_DAC, HW_OUTPUT_POINT, HW_OUTPUT_KINDS };

/* A level is 1 or 0 at a pin or a coil, and mA or V at an analog output. */
struct hw_output_settings {
	enum hw_output_kind kind;
	char address[HW_ADDRESS_SIZE]; /* empty: no hardware */
	double stop_level;
	char aerates[NAME_SIZE]; /* the channel of an aerator loop that it follows; or empty */
	bool active_low;
	struct dac_circuit circuit;
	double lowest; /* the levels that the DAC must reach */
	double highest;
	struct point_settings point;
};

/* Relays first, then outputs. */
int hw_output_count(const struct conf *conf);
struct hw_output_settings hw_output_settings_at(const struct conf *conf, int index);

/* The channel of the loop that it follows; or NONE. */
int hw_output_loop_channel(const struct conf *conf, int index);

/* Its settings once that channel is known to measure this, which the config may not say. */
struct hw_output_settings hw_output_settings_on(const struct conf *conf, int index,
                                                enum measure measure);

/* Makes them those of this point of a module. The stop level must be set. */
void hw_output_put_on_module(struct hw_output_settings *settings,
                             const struct point_settings *point);

/* Two addresses that differ may still mean the same hardware. */
bool hw_output_same_address(const struct hw_output_settings *a, const struct hw_output_settings *b);

/* Refuses a DAC of this scale that cannot give every level that the output needs. */
bool hw_output_transfer(const struct hw_output_settings *settings, const struct dac_scale *scale,
                        struct transfer *transfer, struct refusal *why);
