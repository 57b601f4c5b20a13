/* The straight line from a DAC's code to the mA or V at the terminals. No I/O. */
#pragma once

#include "aquad/core/common.h"

/* What the kernel tells of a channel: it gives (code + offset) * scale, in mA or mV. */
struct dac_scale {
	bool is_current;
	double scale;
	double offset;
};

/* What the config tells of it, and of the circuit behind it. */
struct dac_circuit {
	int bits;
	bool gives_volts;      /* the output is in V, not mA */
	double stage_ma_per_v; /* 0: no current stage */
	double stage_offset_ma;
};

/* level = at_zero + code * step */
struct transfer {
	double at_zero;
	double step;
	int64_t top_code;
	const char *unit;
};

/* Refuses a DAC of the wrong kind for the circuit. */
bool transfer_init(struct transfer *transfer, const struct dac_scale *scale,
                   const struct dac_circuit *circuit, struct refusal *why);

bool transfer_reaches(const struct transfer *transfer, double level, struct refusal *why);

/* The nearest code that the DAC has. */
int64_t transfer_code(const struct transfer *transfer, double level);
